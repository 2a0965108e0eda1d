using System.Buffers;
using Logherd.Formats.Input;

namespace Logherd.Formats.Json;

/// <summary>
/// Walks JSON in a stream, holding no more of it than the value in hand. A reader steps through the large containers
/// with <see cref="Members"/> and <see cref="Items"/>, and takes each small value whole. What it leaves is skipped.
/// </summary>
/// <remarks>
/// Comments and trailing commas are allowed outside the values that are taken whole, so that a settings file is told
/// to be of another kind, not damaged.
/// </remarks>
internal sealed class JsonCursor(Stream input, long firstLine) : IDisposable
{
    // A fault this near the end of the buffer may be only a word or an escape that the next read completes.
    private const int MaxWordBytes = 16;

    private readonly JsonMembers _members = new();
    private byte[] _buffer = ArrayPool<byte>.Shared.Rent(64 << 10);
    private long _bufferOffset;
    private int _start;
    private int _end;
    private int _depth;
    private bool _inputEnded;
    private int _countedTo;
    private bool _countedToReturn;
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

    private long Position => _bufferOffset + _start;

    /// <summary>Moves to the next byte that is not white space and returns it, or -1 at the end.</summary>
    public int Peek()
    {
        do
        {
            _start += JsonScanner.SkipWhitespace(Pending, 0);
        }
        while (_start == _end ? ReadMore() : _depth > 0 && _buffer[_start] == '/' && SkipComment());

        return _start < _end ? _buffer[_start] : -1;
    }

    /// <summary>Passes over these bytes, and returns the first that is another, or -1 at the end.</summary>
    public int PeekPast(SearchValues<byte> padding)
    {
        int distance;
        while ((distance = Pending.IndexOfAnyExcept(padding)) < 0)
        {
            _start = _end;
            if (!ReadMore())
            {
                return -1;
            }
        }

        _start += distance;
        return _buffer[_start];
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
    /// Stops before each value of the object that comes next, and gives its name. Any other value has no members.
    /// The loop must run to its end.
    /// </summary>
    public IEnumerable<string> Members()
    {
        for (var hasNext = Open('{', '}'); hasNext; hasNext = MoveOn('}'))
        {
            var name = Peek() == '"' ? TakeValue().Text(null)! : throw Fault();
            Expect(':');
            Peek();
            var position = Position;
            yield return name;
            SkipIfAt(position);
        }
    }

    /// <summary>
    /// Stops before each item of the array that comes next, and gives its line. Any other value has no items.
    /// The loop must run to its end.
    /// </summary>
    public IEnumerable<long> Items()
    {
        for (var hasNext = Open('[', ']'); hasNext; hasNext = MoveOn(']'))
        {
            var position = Position;
            yield return Line;
            SkipIfAt(position);
        }
    }

    /// <summary>The whole of the next value. It is valid until the cursor moves again.</summary>
    public JsonValue TakeValue() => new(TakeFields().Raw);

    /// <summary>As <see cref="TakeValue"/>, but an object or an array is left where it is, and gives nothing.</summary>
    public JsonValue TakeScalar() => Peek() is '{' or '[' ? default : TakeValue();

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
        while ((end < 0 ? ~end : end) + MaxWordBytes > Pending.Length && ReadMore());

        if (end < 0)
        {
            _start += ~end;
            throw Fault();
        }

        _start += end;
        return fields;
    }

    /// <summary>Passes over the next value, which may be of any size.</summary>
    public void Skip()
    {
        var opening = Peek();
        if (opening is not ('{' or '['))
        {
            TakeFields();
        }
        else if (JsonScanner.SkipValue(Pending, 0, _depth) is >= 0 and var end)
        {
            _start += end;
        }
        else
        {
            // It goes on past the buffer, or has a comment or a fault. Walking it skips each part in turn.
            _ = opening == '{' ? Members().LongCount() : Items().LongCount();
        }
    }

    public void Dispose() => ArrayPool<byte>.Shared.Return(_buffer);

    /// <returns>Whether such a container came next, and has anything in it.</returns>
    private bool Open(char open, char close)
    {
        if (!TryTake(open))
        {
            return false;
        }

        if (++_depth > Limits.JsonDepth)
        {
            throw new LogRefusedException($"The JSON nests more than {Limits.JsonDepth} levels at line {Line}.");
        }

        return !TryClose(close);
    }

    /// <returns>Whether the container goes on.</returns>
    private bool MoveOn(char close)
    {
        var hasComma = TryTake(',');
        var goesOn = !TryClose(close);
        return goesOn && !hasComma ? throw Fault() : goesOn;
    }

    private bool TryClose(char close)
    {
        var isClosed = TryTake(close);
        _depth -= isClosed ? 1 : 0;
        return isClosed;
    }

    private bool TryTake(char punctuation)
    {
        var isNext = Peek() == punctuation;
        _start += isNext ? 1 : 0;
        return isNext;
    }

    private void Expect(char punctuation)
    {
        if (!TryTake(punctuation))
        {
            throw Fault();
        }
    }

    private void SkipIfAt(long position)
    {
        if (Position == position)
        {
            Skip();
        }
    }

    private bool SkipComment()
    {
        int length;
        do
        {
            length = Pending switch
            {
                [_, (byte)'/', ..] => Pending.IndexOfAny("\r\n"u8),
                [_, (byte)'*', .. var rest] => rest.IndexOf("*/"u8) is >= 0 and var end ? end + "/**/".Length : -1,
                [_] => -1,
                _ => 0,
            };
        }
        while (length < 0 && ReadMore());

        _start += Math.Max(length, 0);
        return length > 0;
    }

    private LogRefusedException Fault()
    {
        if (_inputEnded && Pending.Length < MaxWordBytes && !Pending.ContainsAny("]}"u8))
        {
            return new LogRefusedException($"The JSON is cut off: it ends at line {Line}, inside a value.");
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
        _bufferOffset += _start;
        _start = 0;
        _countedTo = 0;
        _end = pending.Length;
    }

    private void CountLines()
    {
        var passed = _buffer.AsSpan(_countedTo.._start);
        if (passed.IsEmpty)
        {
            return;
        }

        var splitsLineEnd = _countedToReturn && passed[0] == '\n';
        _line += Lines.CountBreaks(passed) - (splitsLineEnd ? 1 : 0);
        _countedToReturn = passed[^1] == '\r';
        _countedTo = _start;
    }
}
