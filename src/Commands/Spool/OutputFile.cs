using System.Buffers.Binary;
using Logherd.Client;

namespace Logherd.Commands.Spool;

/// <summary>
/// A command's output in the order in which it came. Each record is its channel, its length and its bytes. One that is
/// not whole is still being written, or was when the writer died.
/// </summary>
internal sealed class OutputFile(string path) : IDisposable
{
    public const int MaxRecordBytes = 64 << 10;

    private const int HeadBytes = 1 + sizeof(int);
    private const int BatchBytes = 512 << 10;

    private readonly Microsoft.Win32.SafeHandles.SafeFileHandle _file =
        File.OpenHandle(path, FileMode.OpenOrCreate, FileAccess.ReadWrite);

    private readonly Lock _writing = new();
    private long _length;

    /// <summary>Why the rest of the output could not be kept.</summary>
    public string? Fault { get; private set; }

    public DateTimeOffset LastWrittenAt => File.GetLastWriteTimeUtc(_file);

    /// <summary>Never throws: a full disk ends the recording, and not the build.</summary>
    public void Append(OutputChannel channel, ReadOnlyMemory<byte> data)
    {
        var head = new byte[HeadBytes];
        head[0] = (byte)channel;
        BinaryPrimitives.WriteInt32LittleEndian(head.AsSpan(1), data.Length);
        lock (_writing)
        {
            try
            {
                if (Fault is null && !data.IsEmpty)
                {
                    RandomAccess.Write(_file, [head, data], _length);
                    _length += HeadBytes + data.Length;
                }
            }
            catch (Exception fault) when (fault is IOException or ArgumentOutOfRangeException)
            {
                Fault = fault.Message;
            }
        }
    }

    public void Sync() => RandomAccess.FlushToDisk(_file);

    /// <summary>Reads what a step does not have yet.</summary>
    public Reader ReadAfter(LiveStep step) => new(this, [.. Enum.GetValues<OutputChannel>().Select(step.OffsetOf)]);

    public void Dispose() => _file.Dispose();

    /// <param name="output">The file.</param>
    /// <param name="toSkip">How many bytes of each channel to pass over.</param>
    internal sealed class Reader(OutputFile output, long[] toSkip)
    {
        private readonly byte[] _buffer = new byte[BatchBytes];
        private long _position;

        /// <summary>The next records, valid until the next call. None when there are no more so far.</summary>
        public List<StepOutput> ReadBatch()
        {
            List<StepOutput> batch = [];
            long before;
            do
            {
                before = _position;
                var rest = _buffer.AsMemory(0, RandomAccess.Read(output._file, _buffer, _position));
                while (Take(ref rest) is { } record)
                {
                    var skipped = (int)Math.Min(toSkip[(int)record.Channel], record.Data.Length);
                    toSkip[(int)record.Channel] -= skipped;
                    if (skipped < record.Data.Length)
                    {
                        batch.Add(new StepOutput(record.Channel, record.Data[skipped..]));
                    }
                }
            }
            while (batch.Count == 0 && _position > before);

            return batch;
        }

        private StepOutput? Take(ref Memory<byte> rest)
        {
            if (rest.Length < HeadBytes)
            {
                return null;
            }

            var channel = (OutputChannel)rest.Span[0];
            var length = BinaryPrimitives.ReadInt32LittleEndian(rest.Span[1..]);
            if (!Enum.IsDefined(channel) || length <= 0 || length > rest.Length - HeadBytes)
            {
                return null;
            }

            var record = new StepOutput(channel, rest.Slice(HeadBytes, length));
            rest = rest[(HeadBytes + length)..];
            _position += HeadBytes + length;
            return record;
        }
    }
}
