using System.Buffers;
using System.Text;
using Logherd.Formats.Input;

namespace Logherd.Formats.Text;

/// <summary>
/// One of a step's streams. It arrives in pieces of any size and joins the log in whole lines, so that no line mixes
/// two streams.
/// </summary>
/// <param name="name">One of <see cref="Names"/>.</param>
/// <param name="offset">How many bytes it has sent.</param>
/// <param name="tail">Those of them whose line has not ended.</param>
internal sealed class StepStream(string name, long offset, byte[]? tail)
{
    public const string Stdout = "stdout";
    public const string Stderr = "stderr";
    public const string Header = "header";

    /// <summary>The tail is stored again with each append, so a longer one is broken off as a line.</summary>
    public const int MaxTailBytes = 256 << 10;

    public static readonly string[] Names = [Stdout, Stderr, Header];

    private readonly byte[] _mark = Encoding.UTF8.GetBytes(name switch
    {
        Stderr => StepLog.StderrMark,
        Header => StepLog.HeaderMark,
        _ => "",
    });

    private readonly List<byte> _tail = [.. tail ?? []];

    public string Name => name;

    public long Offset { get; private set; } = offset;

    public byte[] Tail => [.. _tail];

    /// <summary>Takes the next bytes, and writes the lines that they complete.</summary>
    public void Add(ReadOnlySpan<byte> bytes, IBufferWriter<byte> log)
    {
        if (bytes.IsEmpty)
        {
            return;
        }

        Offset += bytes.Length;

        // A CR at the very end waits for the next piece, which may bring its LF.
        var lastBreak = (bytes[^1] == '\r' ? bytes[..^1] : bytes).LastIndexOfAny((byte)'\n', (byte)'\r');
        if (lastBreak >= 0 || _tail is [.., (byte)'\r'])
        {
            WriteLines([.. _tail, .. bytes[..(lastBreak + 1)]], log);
            _tail.Clear();
        }

        _tail.AddRange(bytes[(lastBreak + 1)..]);
        if (_tail.Count > MaxTailBytes)
        {
            WriteTail(log);
            _tail.Clear();
        }
    }

    /// <summary>Writes the line that has not ended, as if it had.</summary>
    public void WriteTail(IBufferWriter<byte> log)
    {
        if (_tail.Count > 0)
        {
            WriteLines([.. _tail, (byte)'\n'], log);
        }
    }

    private void WriteLines(ReadOnlySpan<byte> lines, IBufferWriter<byte> log)
    {
        if (_mark.Length == 0)
        {
            log.Write(lines);
            return;
        }

        // Each ends in LF, because a lone CR would make one break with an empty line of another stream after it.
        while (!lines.IsEmpty)
        {
            log.Write(_mark);
            log.Write(Lines.Take(ref lines));
            log.Write("\n"u8);
        }
    }
}
