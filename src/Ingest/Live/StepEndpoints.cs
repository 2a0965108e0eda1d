using System.Buffers;
using Logherd.Formats.Text;
using Logherd.Ingest.Logs;

namespace Logherd.Ingest.Live;

/// <summary>A request about the step in its route. Handlers take it with <c>[AsParameters]</c>.</summary>
internal sealed record StepWrite(
    string Project,
    string Guid,
    string Step,
    HttpContext Context,
    Database Database,
    LogQueue Queue,
    PublicAddress Address,
    LiveOptions Options);

/// <summary>Live logs: a job sends the output of its steps while they run. Every request may be repeated.</summary>
internal static class StepEndpoints
{
    public const int MaxAppendBytes = 1 << 20;

    public static void MapStepWrites(this IEndpointRouteBuilder routes)
    {
        var job = routes.MapProjectGroup(Role.Write, "Live logs").MapGroup("/jobs/{guid}");
        job.MapPut("/steps/{step}", Start).Describe("Start a step, or learn how much of its output is stored");
        job.MapPost("/steps/{step}/output/{stream}", AppendBytes)
            .Describe("Append bytes to a step's stdout, stderr or header")
            .WithParameter("offset", "How many bytes of this stream come before these.", isRequired: true)
            .WithRawBody();
        job.MapPost("/steps/{step}/output", AppendPieces)
            .Describe("Append pieces of several streams, in order, all or none")
            .WithJsonBody<OutputPiece[]>();
        job.MapPost("/steps/{step}/finish", Finish).Describe("End a step; its log becomes a blob and is parsed");
        job.MapPost("/heartbeat", Heartbeat).Describe("Keep a quiet job from being marked as lost");
    }

    private static Task<StepReceipt> Start([AsParameters] StepWrite request, StepStart start) =>
        WithStepAsync(request, start, (_, _, _) => Task.CompletedTask);

    private static Task<StepReceipt> Finish([AsParameters] StepWrite request, StepEnding ending) =>
        WithStepAsync(request, new StepStart(), (_, steps, step) => steps.EndAsync(step, ending));

    private static async Task<StepReceipt> AppendBytes([AsParameters] StepWrite request, string stream)
    {
        var query = request.Context.Request.Query;
        query.AllowOnly("offset");
        var offset = query.Whole("offset", 0, long.MaxValue) ?? throw new InvalidFieldException("offset", "is required");
        if (!StepStream.Names.Contains(stream))
        {
            throw new InvalidFieldException("stream", OutputPiece.StreamRule);
        }

        return await AppendAsync(request, [new OutputPiece(stream, offset, await request.Context.Request.ReadBytesAsync())]);
    }

    private static async Task<StepReceipt> AppendPieces([AsParameters] StepWrite request)
    {
        var body = await request.Context.Request.ReadJsonAsync();
        return await AppendAsync(request, [.. body.Items().Select(OutputPiece.Read)]);
    }

    private static async Task<HeartbeatReceipt> Heartbeat([AsParameters] ProjectWrite request, string guid, LiveOptions options)
    {
        await request.WriteAsync((session, project) => Heartbeats.WatchAsync(session, project, guid));
        return new HeartbeatReceipt((long)options.LostAfter.TotalSeconds);
    }

    /// <summary>Most appends need only their job's lock, so they wait neither for other jobs nor for a large report.</summary>
    private static async Task<StepReceipt> AppendAsync(StepWrite request, List<OutputPiece> pieces)
    {
        if (pieces.Sum(piece => piece.Data.Length) > MaxAppendBytes)
        {
            throw ProblemException.TooLarge("The output in one request", MaxAppendBytes);
        }

        return await request.Database.WriteAsync(TryWithoutProjectLockAsync, request.Context.RequestAborted)
            ?? await WithStepAsync(request, new StepStart(), (session, _, step) => StoreInAsync(session, step));

        Task StoreInAsync(Session session, StoredStep step) => StoreAsync(session, step, pieces, request.Options);

        async Task<StepReceipt?> TryWithoutProjectLockAsync(Session session)
        {
            var jobId = await Heartbeats.RenewAsync(session, request.Project, request.Guid);
            var step = jobId is null ? null : await StoredStep.FindAsync(session, jobId.Value, KeyOf(request));
            if (step is null or { IsLost: true })
            {
                return null;
            }

            await StoreInAsync(session, step);
            return ReceiptOf(step, request.Options);
        }
    }

    private static async Task StoreAsync(Session session, StoredStep step, List<OutputPiece> pieces, LiveOptions options)
    {
        var text = new ArrayBufferWriter<byte>();
        var hasNewBytes = false;
        foreach (var piece in pieces)
        {
            var stream = step.Stream(piece.Stream);
            var newBytes = piece.NewPartFor(stream);
            hasNewBytes |= !newBytes.IsEmpty;
            stream.Add(newBytes, text);
        }

        if (!hasNewBytes)
        {
            return;
        }

        if (step.EndedAt is not null)
        {
            throw ProblemException.Conflict($"The step '{step.StepKey}' has ended, and takes no more output.");
        }

        if (step.Size + text.WrittenCount > options.MaxLogBytes)
        {
            var full = ProblemException.TooLarge("The step's log", options.MaxLogBytes);
            full.Extensions["log_full"] = true;
            throw full;
        }

        await step.SaveAsync(session, text.WrittenSpan.ToArray());
    }

    private static Task<StepReceipt> WithStepAsync(
        StepWrite request, StepStart start, Func<Session, StepWriter, StoredStep, Task> work)
    {
        var key = KeyOf(request);
        return new ProjectWrite(request.Project, request.Context, request.Database).WriteAsync(async (session, project) =>
        {
            var job = await Heartbeats.WatchAsync(session, project, request.Guid);
            var steps = new StepWriter(session, project, job, request.Queue);
            var step = await steps.OpenAsync(key, start, request.Address.For(request.Context.Request));
            await work(session, steps, step);
            return ReceiptOf(step, request.Options);
        });
    }

    private static StepReceipt ReceiptOf(StoredStep step, LiveOptions options) => new(
        step.LogId,
        step.Streams.ToDictionary(stream => stream.Name, stream => stream.Offset),
        Ended: step.EndedAt is not null,
        (long)options.LostAfter.TotalSeconds);

    private static string KeyOf(StepWrite request) =>
        request.Step is { Length: <= ApiLimits.MaxStepNameLength } key
            ? key
            : throw new InvalidFieldException("step", $"must have at most {ApiLimits.MaxStepNameLength} characters");
}
