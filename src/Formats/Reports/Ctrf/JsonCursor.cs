using System.Buffers;
using System.Text.Json;
using Logherd.Formats.Input;

namespace Logherd.Formats.Reports.Ctrf;

/// <summary>Walks JSON that comes from a stream, holding little more than the current token.</summary>
internal sealed class JsonCursor(Stream input, long firstLine) : IDisposable
{
    /// <summary>Lenient, so that settings files with comments are told to be of another kind, not damaged.</summary>
    public static readonly JsonReaderOptions Options = new()
    {
        AllowMultipleValues = true,
        AllowTrailingCommas = true,
        CommentHandling = JsonCommentHandling.Skip,
        MaxDepth = ReportLimits.Depth + 1,
    };

    private static readonly byte[][] NonNumbers = [[.. "NaN"u8], [.. "Infinity"u8], [.. "-Infinity"u8]];

    private byte[] _buffer = ArrayPool<byte>.Shared.Rent(64 << 10);
    private JsonReaderState _state = new(Options);
    private int _start;
    private int _end;
    private int _countedTo;
    private long _linesBefore;
    private bool _inputEnded;
    private bool _endedWithReturn;
    private Range _value;
    private int _depth;

    public JsonTokenType Token { get; private set; }

    /// <summary>The line of the current token.</summary>
    public long Line
    {
        get
        {
            _linesBefore += _buffer.AsSpan(_countedTo.._start).Count((byte)'\n');
            _countedTo = _start;
            return firstLine + _linesBefore;
        }
    }

    /// <summary>The current string or number as it is written; empty for any other token.</summary>
    public ReadOnlySpan<byte> Scalar => _buffer.AsSpan(_value);

    private ReadOnlySpan<byte> Unread => _buffer.AsSpan(_start.._end);

    public string Text(ParsedLog? log) => JsonStrings.Decode(Scalar, log);

    /// <summary>Moves to the next object or array that is inside no other.</summary>
    /// <param name="textLine">Where something else began, if that is what came.</param>
    public bool NextRoot(out long? textLine)
    {
        while (_depth > 0)
        {
            Read();
        }

        int next;
        while ((next = Unread.IndexOfAnyExcept(ReportText.Padding)) < 0 && !_inputEnded)
        {
            _start = _end;
            Fill();
        }

        _start = next < 0 ? _end : _start + next;
        var isRoot = Unread is [(byte)'{', ..] || (Token == JsonTokenType.None && Unread is [(byte)'[', ..]);
        textLine = next < 0 || isRoot ? null : Line;
        if (isRoot)
        {
            Read();
        }

        return isRoot;
    }

    /// <summary>Stops on each value of the current object and gives its name. Other values have none.</summary>
    public IEnumerable<string> Properties()
    {
        var depth = Token == JsonTokenType.StartObject ? _depth : int.MaxValue;
        while (NextChild(depth))
        {
            var name = Text(null);
            Read();
            yield return name;
        }
    }

    /// <summary>Stops on each item of the current array. Other values have none.</summary>
    public IEnumerable<JsonTokenType> Items()
    {
        var depth = Token == JsonTokenType.StartArray ? _depth : int.MaxValue;
        while (NextChild(depth))
        {
            yield return Token;
        }
    }

    public void Dispose() => ArrayPool<byte>.Shared.Return(_buffer);

    private bool NextChild(int depth)
    {
        while (_depth > depth)
        {
            Read();
        }

        if (_depth == depth)
        {
            Read();
        }

        return _depth >= depth;
    }

    private void Read()
    {
        while (!TryRead())
        {
            if (_inputEnded)
            {
                _start += Unread.TrimEnd(" \t\r\n"u8).Length;
                throw new LogRefusedException($"The JSON is cut off: it ends at line {Line}, inside a value.");
            }

            Fill();
        }

        _depth += Token is JsonTokenType.StartObject or JsonTokenType.StartArray ? 1 : 0;
        _depth -= Token is JsonTokenType.EndObject or JsonTokenType.EndArray ? 1 : 0;
        if (_depth > ReportLimits.Depth)
        {
            throw new LogRefusedException($"The JSON nests more than {ReportLimits.Depth} levels at line {Line}.");
        }
    }

    private bool TryRead()
    {
        var reader = new Utf8JsonReader(Unread, isFinalBlock: false, _state);
        bool found;
        try
        {
            found = reader.Read();
        }
        catch (JsonException error)
        {
            return TryReadNonNumber(error);
        }

        var isQuoted = reader.TokenType is JsonTokenType.String or JsonTokenType.PropertyName;
        var valueStart = _start + (int)reader.TokenStartIndex + (isQuoted ? 1 : 0);
        var hasText = found && (isQuoted || reader.TokenType == JsonTokenType.Number);
        _value = hasText ? valueStart..(valueStart + reader.ValueSpan.Length) : default;
        _start += (int)reader.BytesConsumed;
        _state = reader.CurrentState;
        Token = reader.TokenType;
        return found;
    }

    /// <summary>Python writes NaN and Infinity, which JSON lacks. Each is overwritten with an empty string.</summary>
    private bool TryReadNonNumber(JsonException error)
    {
        var blanks = Math.Max(Unread.IndexOfAnyExcept(" \t\n,"u8), 0);
        var rest = _buffer.AsSpan((_start + blanks).._end);
        foreach (var word in NonNumbers)
        {
            if (rest.StartsWith(word))
            {
                rest[..word.Length].Fill((byte)' ');
                "\"\""u8.CopyTo(rest);
                return TryRead();
            }

            if (!_inputEnded && word.AsSpan().StartsWith(rest))
            {
                return false;
            }
        }

        throw Malformed(error);
    }

    private LogRefusedException Malformed(JsonException error)
    {
        _start += Math.Max(Unread.IndexOfAnyExcept(" \t\r\n,"u8), 0);

        // The rest of the message gives positions that count from 0, and advice for programmers.
        var cause = ReportText.Excerpt(error.Message.Split(" LineNumber:")[0]);
        return new LogRefusedException($"The JSON is malformed at line {Line}: {cause}", error);
    }

    private void Fill()
    {
        var line = Line;
        var unread = Unread;
        if (unread.Length >= Limits.LineBytes)
        {
            throw new LogRefusedException($"The JSON value at line {line} is over {Limits.LineBytes >> 20} MiB.");
        }

        var old = _buffer;
        _buffer = unread.Length == old.Length ? ArrayPool<byte>.Shared.Rent(old.Length * 2) : old;
        unread.CopyTo(_buffer);
        (_start, _countedTo, _end) = (0, 0, unread.Length);
        if (old != _buffer)
        {
            ArrayPool<byte>.Shared.Return(old);
        }

        var free = _buffer.AsSpan(_end);
        var count = input.ReadAtLeast(free, free.Length, throwOnEndOfStream: false);
        _end += count;
        _inputEnded = count < free.Length;
        NormalizeLineEnds(free[..count]);
    }

    /// <summary>Leaves one LF for each line end. The second half of a CR LF becomes a space.</summary>
    private void NormalizeLineEnds(Span<byte> bytes)
    {
        while (!bytes.IsEmpty)
        {
            if (_endedWithReturn && bytes[0] == '\n')
            {
                bytes[0] = (byte)' ';
            }

            var index = bytes.IndexOf((byte)'\r');
            _endedWithReturn = index >= 0;
            if (!_endedWithReturn)
            {
                return;
            }

            bytes[index] = (byte)'\n';
            bytes = bytes[(index + 1)..];
        }
    }
}
