using System.Buffers;
using System.Text;
using Logherd.Client;
using Logherd.Formats.Text;

namespace Logherd.Commands.Spool;

/// <summary>The output that did not fit in a live log, as a log file of the same form. Its end matters most.</summary>
internal static class UnsentOutput
{
    public static UploadFile Write(SpooledRun run, LiveStep step)
    {
        var name = $"{run.Start.StepName} (continued)";
        var path = run.PathOf("rest.log");
        using var file = File.Create(path);
        var streams = Array.ConvertAll(StepStream.Names, stream => new StepStream(stream, offset: 0, tail: null));
        var text = new ArrayBufferWriter<byte>();
        text.Write(Encoding.UTF8.GetBytes(StepLog.FirstLine(name, run.End.EndedAt)));

        var unsent = run.Output.ReadAfter(step);
        while (unsent.ReadBatch() is { Count: > 0 } batch)
        {
            batch.ForEach(piece => streams[(int)piece.Channel].Add(piece.Data.Span, text));
            file.Write(text.WrittenSpan);
            text.ResetWrittenCount();
        }

        Array.ForEach(streams, stream => stream.WriteTail(text));
        var result = run.End.Result.ToString().ToLowerInvariant();
        text.Write(Encoding.UTF8.GetBytes(StepLog.LastLine(result, run.End.EndedAt)));
        file.Write(text.WrittenSpan);
        return new UploadFile($"{name}.log", path);
    }
}
