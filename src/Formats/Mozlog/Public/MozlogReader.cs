using System.Text;
using Logherd.Formats.Input;
using Logherd.Formats.Json;

namespace Logherd.Formats.Mozlog;

/// <summary>Reads a mozlog structured log as a stream, and calls a handler for each record by its action.</summary>
/// <remarks>
/// The log may be gzipped, and in UTF-8, UTF-16 or UTF-32. Handlers run one at a time, in the order of the file and
/// then in the order they were added. A record that no handler wants is checked but not decoded. Once its handlers are
/// added, a reader can read any number of logs, at the same time too.
/// </remarks>
/// <example>
/// <code>
/// new MozlogReader()
///     .On(MozlogActions.TestEnd, record => Console.WriteLine($"{record.Status} {record.Test}"))
///     .Read(stream);
/// </code>
/// </example>
public sealed class MozlogReader
{
    private readonly List<(byte[] Action, Func<MozlogRecord, Task> Handle)> _handlers = [];
    private Action<MozlogRecord>? _onOther;
    private Action<MozlogBadLine>? _onBadLine;
    private bool _hasAsyncHandler;

    /// <summary>Adds a handler for the records of one action.</summary>
    /// <param name="action">One of <see cref="MozlogActions"/>, or any other name.</param>
    /// <param name="handler">It may keep the record. What it throws ends the read and reaches the caller.</param>
    /// <returns>This reader.</returns>
    public MozlogReader On(string action, Action<MozlogRecord> handler)
    {
        ArgumentNullException.ThrowIfNull(handler);
        return Add(action, record =>
        {
            handler(record);
            return Task.CompletedTask;
        });
    }

    /// <summary>Adds a handler that <see cref="ReadAsync"/> awaits before it goes on.</summary>
    /// <inheritdoc cref="On(string, Action{MozlogRecord})"/>
    public MozlogReader On(string action, Func<MozlogRecord, Task> handler)
    {
        ArgumentNullException.ThrowIfNull(handler);
        Add(action, handler);
        _hasAsyncHandler = true;
        return this;
    }

    /// <summary>Adds a handler for the records whose action has none of its own.</summary>
    /// <returns>This reader.</returns>
    public MozlogReader OnOther(Action<MozlogRecord> handler)
    {
        ArgumentNullException.ThrowIfNull(handler);
        _onOther += handler;
        return this;
    }

    /// <summary>
    /// Adds a handler for lines that are not JSON objects. Reading goes on after them. Blank lines, text before the
    /// first record and objects without an action are passed over, and are not bad.
    /// </summary>
    /// <returns>This reader.</returns>
    public MozlogReader OnBadLine(Action<MozlogBadLine> handler)
    {
        ArgumentNullException.ThrowIfNull(handler);
        _onBadLine += handler;
        return this;
    }

    /// <summary>Reads a log to its end, and leaves the stream open.</summary>
    /// <param name="log">It need not be seekable.</param>
    /// <param name="cancellationToken">Checked between reads of the stream.</param>
    /// <exception cref="InvalidDataException">
    /// The gzip data is cut off or corrupt, or a line is over 128 MiB. The records before that have been handled.
    /// </exception>
    /// <exception cref="InvalidOperationException">A handler is asynchronous.</exception>
    public MozlogReadSummary Read(Stream log, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(log);
        if (_hasAsyncHandler)
        {
            throw new InvalidOperationException($"A handler is asynchronous, so use {nameof(ReadAsync)}.");
        }

        // Nothing in it waits, so the task is complete.
        return ReadAllAsync(log, isAsync: false, cancellationToken).GetAwaiter().GetResult();
    }

    /// <summary>Reads a log to its end without blocking, and leaves the stream open.</summary>
    /// <param name="log">It need not be seekable.</param>
    /// <param name="cancellationToken">Passed to each read of the stream.</param>
    /// <exception cref="InvalidDataException">
    /// The gzip data is cut off or corrupt, or a line is over 128 MiB. The records before that have been handled.
    /// </exception>
    public Task<MozlogReadSummary> ReadAsync(Stream log, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(log);
        return ReadAllAsync(log, isAsync: true, cancellationToken);
    }

    private MozlogReader Add(string action, Func<MozlogRecord, Task> handler)
    {
        ArgumentException.ThrowIfNullOrEmpty(action);
        _handlers.Add((Encoding.UTF8.GetBytes(action), handler));
        return this;
    }

    private async Task<MozlogReadSummary> ReadAllAsync(Stream log, bool isAsync, CancellationToken ct)
    {
        try
        {
            using var input = isAsync
                ? await LogInput.OpenAsync(log, long.MaxValue, ct).ConfigureAwait(false)
                : LogInput.Open(log, long.MaxValue, ct);
            using var buffer = new LineBuffer();
            var lines = new RecordLines();
            var summary = new MozlogReadSummary();
            int count;
            do
            {
                var space = buffer.GetFreeSpace();
                count = isAsync ? await input.ReadAsync(space, ct).ConfigureAwait(false) : input.Read(space.Span);
                await HandleLinesAsync(buffer.TakeLines(count), lines, summary).ConfigureAwait(false);
            }
            while (count > 0);

            return input.Damage is { } damage ? throw new InvalidDataException($"{damage}.") : summary;
        }
        catch (LogRefusedException refusal)
        {
            throw new InvalidDataException(refusal.Message, refusal);
        }
    }

    private async Task HandleLinesAsync(ReadOnlyMemory<byte> text, RecordLines lines, MozlogReadSummary summary)
    {
        while (!text.IsEmpty)
        {
            var rest = text.Span;
            var line = Lines.Take(ref rest);
            text = text[^rest.Length..];
            var kind = lines.Read(line, out var fields, out var action);
            if (kind == LineKind.Bad)
            {
                summary.BadLines++;
                _onBadLine?.Invoke(new MozlogBadLine(lines.Number, KeptText.Decode(line, null)));
            }
            else if (kind == LineKind.Record)
            {
                summary.Records++;
                await HandleRecord(fields, action, lines.Number).ConfigureAwait(false);
            }
        }
    }

    private Task HandleRecord(JsonFields fields, ReadOnlySpan<byte> action, long line)
    {
        foreach (var handler in _handlers)
        {
            if (action.SequenceEqual(handler.Action))
            {
                return CallHandlersAsync(handler.Action, new MozlogRecord(fields, line));
            }
        }

        _onOther?.Invoke(new MozlogRecord(fields, line));
        return Task.CompletedTask;
    }

    private async Task CallHandlersAsync(byte[] action, MozlogRecord record)
    {
        foreach (var handler in _handlers)
        {
            if (handler.Action.AsSpan().SequenceEqual(action))
            {
                await handler.Handle(record).ConfigureAwait(false);
            }
        }
    }
}
