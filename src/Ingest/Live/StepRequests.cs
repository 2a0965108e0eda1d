using System.ComponentModel.DataAnnotations;
using System.Reflection;
using Logherd.Formats.Text;

namespace Logherd.Ingest.Live;

/// <summary>A body whose fields are all optional, so that a request may have none.</summary>
internal interface IOptionalJsonBody<TSelf> : IJsonBody<TSelf>
    where TSelf : class, IOptionalJsonBody<TSelf>
{
    static async ValueTask<TSelf?> IBindableFromHttpContext<TSelf>.BindAsync(HttpContext context, ParameterInfo _) =>
        JsonInput.Parse(await context.Request.ReadBytesAsync() is { Length: > 0 } body ? body : "{}"u8).Read<TSelf>();
}

/// <param name="Name">What people are shown. The default is the step's key.</param>
/// <param name="StartedAt">The default is now.</param>
internal sealed record StepStart(
    [MaxLength(ApiLimits.MaxStepNameLength)] string? Name = null,
    Timestamp? StartedAt = null) : IOptionalJsonBody<StepStart>;

/// <param name="Result">The default is success if the exit code is 0 or not given, and otherwise busted.</param>
/// <param name="ExitCode">That of the step's command.</param>
/// <param name="EndedAt">The default is now.</param>
/// <param name="Message">A closing line for the log.</param>
internal sealed record StepEnding(
    [AllowedValues(
        JobResults.Success, JobResults.TestFailed, JobResults.Busted, JobResults.Skipped, JobResults.Exception,
        JobResults.UserCancel)]
    string? Result = null,
    long? ExitCode = null,
    Timestamp? EndedAt = null,
    [MaxLength(1000)] string? Message = null) : IOptionalJsonBody<StepEnding>;

/// <param name="Stream">stdout, stderr or header.</param>
/// <param name="Offset">How many bytes of that stream come before these.</param>
/// <param name="Data">In JSON, base64.</param>
internal sealed record OutputPiece(string Stream, long Offset, byte[] Data)
{
    public static readonly string StreamRule = $"must be one of {string.Join(", ", StepStream.Names)}";

    public static OutputPiece Read(JsonInput item)
    {
        item.AllowOnly("stream", "offset", "data");
        var stream = item["stream"].RequiredText();
        return new OutputPiece(
            StepStream.Names.Contains(stream) ? stream : throw item["stream"].Invalid(StreamRule),
            item["offset"].Integer() is >= 0 and var offset ? offset : throw item["offset"].Invalid("must be 0 or more"),
            ReadData(item["data"]));
    }

    private static byte[] ReadData(JsonInput field) =>
        field.IsText && field.Element.TryGetBytesFromBase64(out var data) ? data : throw field.Invalid("must be base64");

    /// <summary>The part of it that the stream does not have yet.</summary>
    /// <exception cref="ProblemException">Bytes are missing before it.</exception>
    public ReadOnlySpan<byte> NewPartFor(StepStream stream)
    {
        var (name, stored) = (stream.Name, stream.Offset);
        if (Offset > stored)
        {
            var gap = ProblemException.Conflict(
                $"The step's {name} has {stored} bytes, so the offset {Offset} leaves a gap. Send from {stored} on.");
            gap.Extensions["stream"] = name;
            gap.Extensions["expected_offset"] = stored;
            throw gap;
        }

        return Data.AsSpan((int)Math.Min(stored - Offset, Data.Length));
    }
}

/// <param name="LogId">The step's log, whose lines can be read from now on.</param>
/// <param name="Offsets">How many bytes of each stream are stored.</param>
/// <param name="Ended">It takes no more output.</param>
/// <param name="LostAfter">The seconds of silence after which the job counts as lost.</param>
internal sealed record StepReceipt(long LogId, Dictionary<string, long> Offsets, bool Ended, long LostAfter);

/// <param name="LostAfter">The seconds of silence after which the job counts as lost.</param>
internal sealed record HeartbeatReceipt(long LostAfter);
