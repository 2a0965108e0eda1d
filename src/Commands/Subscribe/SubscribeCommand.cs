using Logherd.Client;

namespace Logherd.Commands.Subscribe;

/// <summary><c>logherd subscribe</c>: prints events as they happen.</summary>
internal sealed class SubscribeCommand : ClientCommand
{
    private readonly Operand<string[]> _topics =
        new("[TOPIC...]", "Patterns such as 'tests.failed.#', where * is one word and # any number [all events]");
    private readonly Flag<long?> _after = new("--after ID", "Start after this event; 0 is the oldest kept [now]");
    private readonly Flag<int?> _count = new("--count N", "Stop after this many events");

    public SubscribeCommand()
        : base(
            "subscribe",
            "Print events as they happen, of one project if you name it",
            example: "'tests.failed.#' --json")
    {
        Add(_topics, _after, _count);
        Runs(RunAsync);
    }

    private async Task<int> RunAsync(ClientCall call)
    {
        var topics = (call.Get(_topics) ?? []).Where(topic => topic.Trim() != "").DefaultIfEmpty("#").ToList();
        var count = call.Get(_count);
        if (count < 1 || call.Get(_after) < 0)
        {
            throw new UsageException("--count must be 1 or more, and --after 0 or more.");
        }

        var options = new SubscribeOptions
        {
            AfterId = call.Get(_after),
            OnConnected = () => call.Printer.Note($"Listening for {string.Join(", ", topics)}"),
            OnDisconnected = () => call.Printer.Note("The connection dropped. Trying again; no event will be lost."),
        };
        topics.Skip(1).ToList().ForEach(options.OtherTopics.Add);
        var client = call.NamedProject is null ? call.Server : call.Client;
        var outputClosed = call.CommandEnvironment.WatchOutput();
        using var ending = CancellationTokenSource.CreateLinkedTokenSource(call.Cancellation, outputClosed);
        var events = client.SubscribeAsync(topics[0], options, ending.Token);
        try
        {
            await foreach (var received in count is null ? events : events.Take(count.Value))
            {
                Print(call.Printer, received);
            }
        }
        catch (OperationCanceledException) when (outputClosed.IsCancellationRequested)
        {
            // The reader has all that it wanted.
        }

        return ExitCodes.Success;
    }

    private static void Print(Printer printer, LogherdEvent received)
    {
        if (printer.IsJson)
        {
            printer.JsonLine(received.Json);
        }
        else
        {
            printer.Cells($"{received.Id}", received.RoutingKey, Contracts.Json.Write(received.Payload));
        }
    }
}
