using System.Numerics;

namespace Logherd.Formats.Text;

/// <summary>The last lines that were read, in buffers that are used again.</summary>
internal sealed class RecentLines
{
    private const int Capacity = 64;

    private readonly Slot[] _slots = new Slot[Capacity];

    /// <summary>The number of the newest line, or 0 before the first.</summary>
    public long Last { get; private set; }

    public long First => Math.Max(1, Last - Capacity + 1);

    public ReadOnlySpan<byte> this[long number]
    {
        get
        {
            var slot = _slots[number % Capacity];
            return slot.Buffer.AsSpan(0, slot.Length);
        }
    }

    /// <summary>The job printed the line, and no rule had anything to say about it.</summary>
    public bool IsPlainOutput(long number) => _slots[number % Capacity].IsPlainOutput;

    public void Add(in LogLine line, bool isPlainOutput)
    {
        var text = LogLine.Cut(line.Text, LineCleaner.MaxCodePoints);
        ref var slot = ref _slots[line.Number % Capacity];
        if (slot.Buffer is null || slot.Buffer.Length < text.Length)
        {
            slot.Buffer = new byte[BitOperations.RoundUpToPowerOf2((uint)Math.Max(text.Length, 256))];
        }

        text.CopyTo(slot.Buffer);
        slot.Length = text.Length;
        slot.IsPlainOutput = isPlainOutput;
        Last = line.Number;
    }

    private struct Slot
    {
        public byte[]? Buffer;
        public int Length;
        public bool IsPlainOutput;
    }
}
