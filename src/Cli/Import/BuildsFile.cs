using System.Text.Json;

namespace Logherd.Cli.Import;

/// <summary>A build of such a file.</summary>
/// <param name="Keys">
/// Where it stands: <c>builds</c>, or <c>pending</c> or <c>running</c> with its project and revision.
/// </param>
/// <param name="Build">Its path names its place in the file.</param>
internal sealed record ListedBuild(string[] Keys, JsonInput Build);

/// <summary>
/// Reads builds-4h and its sister files for pending and running builds. It holds one build in memory at a time.
/// </summary>
internal sealed class BuildsFile(Stream utf8)
{
    private const int FirstBufferBytes = 64 << 10;

    private static readonly JsonDocumentOptions Tolerant = new() { AllowTrailingCommas = true };

    private readonly List<string> _keys = [];
    private byte[] _buffer = new byte[FirstBufferBytes];
    private int _start;
    private int _end;
    private bool _isAtEnd;
    private JsonReaderState _state = new(new JsonReaderOptions { AllowTrailingCommas = true });
    private int? _listDepth;
    private int _index;

    /// <summary>Whether one of the three lists was there, even if empty.</summary>
    public bool IsRecognized { get; private set; }

    /// <exception cref="JsonException">The rest of the file cannot be read.</exception>
    public IEnumerable<ListedBuild> Read()
    {
        while (true)
        {
            if (ReadBuffered() is { } build)
            {
                yield return build;
            }
            else if (_isAtEnd)
            {
                yield break;
            }
            else
            {
                Refill();
            }
        }
    }

    /// <summary>Null when the buffer holds no further whole build.</summary>
    private ListedBuild? ReadBuffered()
    {
        var bytes = _buffer.AsSpan(_start.._end);
        var offset = _start;
        var reader = new Utf8JsonReader(bytes, _isAtEnd, _state);
        while (reader.Read())
        {
            var isBuild = reader.CurrentDepth > _listDepth;
            var buildStart = (int)reader.TokenStartIndex;
            if (isBuild && !reader.TrySkip())
            {
                return null;
            }

            _start = offset + (int)reader.BytesConsumed;
            _state = reader.CurrentState;
            if (isBuild)
            {
                var path = $"{string.Join('.', _keys)}[{_index++}]";
                var build =
                    JsonElement.Parse(JsonText.Normalize(bytes[buildStart..(int)reader.BytesConsumed]), Tolerant);
                return new ListedBuild([.. _keys], new JsonInput(build, path));
            }

            Follow(ref reader);
        }

        return null;
    }

    /// <summary>Keeps track of where in the document the reader is.</summary>
    private void Follow(ref Utf8JsonReader reader)
    {
        switch (reader.TokenType)
        {
            case JsonTokenType.PropertyName:
                var outerKeys = Math.Min(reader.CurrentDepth - 1, _keys.Count);
                _keys.RemoveRange(outerKeys, _keys.Count - outerKeys);
                _keys.Add(JsonInput.Parse([(byte)'"', .. reader.ValueSpan, (byte)'"']).Text() ?? "");
                IsRecognized |= reader.CurrentDepth == 1 && _keys is ["builds" or "pending" or "running"];
                break;
            case JsonTokenType.StartArray when reader.CurrentDepth == _keys.Count:
                _listDepth = _keys is ["builds"] or ["pending" or "running", _, _] ? reader.CurrentDepth : null;
                _index = 0;
                break;
            case JsonTokenType.EndArray:
                _listDepth = null;
                break;
        }
    }

    private void Refill()
    {
        var unread = _buffer.AsSpan(_start.._end);
        if (unread.Length > RequestBody.MaxJsonBytes)
        {
            throw new JsonException($"One value is larger than {RequestBody.MaxJsonBytes >> 20} MiB.");
        }

        _buffer = unread.Length == _buffer.Length ? new byte[2 * _buffer.Length] : _buffer;
        unread.CopyTo(_buffer);
        var room = _buffer.AsSpan(unread.Length);
        var count = utf8.ReadAtLeast(room, room.Length, throwOnEndOfStream: false);
        (_start, _end, _isAtEnd) = (0, unread.Length + count, count < room.Length);
    }
}
