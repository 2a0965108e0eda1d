using System.Buffers;
using Logherd.Formats.Input;

namespace Logherd.Formats.Mozlog;

/// <summary>Walks a JSON document in a stream, holding no more of it than the value in hand.</summary>
internal sealed class JsonCursor(Stream input, long firstLine) : IDisposable
{
    // A fault this near the end of the buffer may be only a word or an escape that the next read completes.
    private const int LongestWord = 16;

    private readonly JsonMembers _members = new();
    private byte[] _buffer = ArrayPool<byte>.Shared.Rent(64 << 10);
    private int _start;
    private int _end;
    private bool _inputEnded;
    private int _countedTo;
    private long _line = firstLine;

    /// <summary>The line that the cursor stands on.</summary>
    public long Line
    {
        get
        {
            CountLines();
            return _line;
        }
    }

    private ReadOnlySpan<byte> Pending => _buffer.AsSpan(_start.._end);

    /// <summary>Moves to the next byte that is not white space and returns it, or -1 at the end.</summary>
    public int Peek()
    {
        do
        {
            _start += JsonScanner.SkipWhitespace(Pending, 0);
        }
        while (_start == _end && ReadMore());

        return _start < _end ? _buffer[_start] : -1;
    }

    public bool TryTake(char punctuation)
    {
        var isNext = Peek() == punctuation;
        _start += isNext ? 1 : 0;
        return isNext;
    }

    /// <summary>
    /// Passes over all that comes before the next <paramref name="punctuation"/>; false if there is none.
    /// </summary>
    public bool SkipTo(char punctuation)
    {
        int distance;
        while ((distance = Pending.IndexOf((byte)punctuation)) < 0)
        {
            _start = _end;
            if (!ReadMore())
            {
                return false;
            }
        }

        _start += distance;
        return true;
    }

    /// <summary>
    /// Calls <paramref name="readValue"/> with the name of each member of the object that comes next.
    /// </summary>
    public void ReadObject(Action<string> readValue) => ReadSequence('{', '}', () =>
    {
        var name = Peek() == '"' ? TakeValue().Text(null)! : throw Fault();
        Expect(':');
        readValue(name);
    });

    /// <summary>Calls <paramref name="readItem"/> before each item of the array that comes next.</summary>
    public void ReadArray(Action readItem) => ReadSequence('[', ']', readItem);

    /// <summary>The whole of the next value. It is valid until the cursor moves again.</summary>
    public JsonValue TakeValue() => new(TakeFields().Raw);

    /// <summary>
    /// The fields of the next value, if it is an object. They are valid until the cursor moves again.
    /// </summary>
    public JsonFields TakeFields()
    {
        Peek();
        int end;
        JsonFields fields;
        do
        {
            end = _members.ReadFirst(Pending, out fields);
        }
        while ((end < 0 ? ~end : end) + LongestWord > Pending.Length && ReadMore());

        if (end < 0)
        {
            _start += ~end;
            throw Fault();
        }

        _start += end;
        return fields;
    }

    public void Dispose() => ArrayPool<byte>.Shared.Return(_buffer);

    private void ReadSequence(char open, char close, Action readOne)
    {
        Expect(open);
        if (TryTake(close))
        {
            return;
        }

        do
        {
            Peek();
            readOne();
        }
        while (TryTake(','));

        Expect(close);
    }

    private void Expect(char punctuation)
    {
        if (!TryTake(punctuation))
        {
            throw Fault();
        }
    }

    private LogRefusedException Fault()
    {
        if (_inputEnded && Pending.Length < LongestWord && !Pending.ContainsAny("]}"u8))
        {
            return new LogRefusedException($"The JSON is cut off at line {Line}.");
        }

        if (Pending.StartsWith((byte)'[') || Pending.StartsWith((byte)'{'))
        {
            return new LogRefusedException(
                $"The JSON at line {Line} is malformed, or nested more than {Limits.JsonDepth} deep.");
        }

        var excerpt = KeptText.Decode(Pending[..Math.Min(Pending.Length, 40)], null).ReplaceLineEndings(" ");
        return new LogRefusedException($"The JSON is malformed at line {Line}, before: {KeptText.Clean(excerpt)}");
    }

    // Fills the buffer, so that a long value is scanned again only as often as the buffer doubles. True means that the
    // pending bytes may have moved, even if none were added.
    private bool ReadMore()
    {
        if (_inputEnded)
        {
            return false;
        }

        MakeRoom();
        var free = _buffer.AsSpan(_end);
        var count = input.ReadAtLeast(free, free.Length, throwOnEndOfStream: false);
        _inputEnded = count < free.Length;
        _end += count;
        return true;
    }

    private void MakeRoom()
    {
        CountLines();
        var pending = Pending;
        if (pending.Length >= Limits.LineBytes)
        {
            throw new LogRefusedException(
                $"The JSON value at line {_line} is longer than the limit of {Limits.LineBytes >> 20} MiB.");
        }

        var mustGrow = pending.Length > _buffer.Length / 2 && _buffer.Length < Limits.LineBytes;
        var target = mustGrow ? ArrayPool<byte>.Shared.Rent(2 * _buffer.Length) : _buffer;
        pending.CopyTo(target);
        if (mustGrow)
        {
            ArrayPool<byte>.Shared.Return(_buffer);
        }

        _buffer = target;
        _start = 0;
        _countedTo = 0;
        _end = pending.Length;
    }

    private void CountLines()
    {
        _line += _buffer.AsSpan(_countedTo.._start).Count((byte)'\n');
        _countedTo = _start;
    }
}
