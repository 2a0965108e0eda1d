using System.Text;
using Logherd.Client;

namespace Logherd.Commands.Remote;

/// <summary>An answer that is read as it arrives. One that breaks off is a fault, never a shorter answer.</summary>
internal static class StreamedResponse
{
    public static async IAsyncEnumerable<string> ReadLinesAsync(this ClientCall call, string path)
    {
        using var reader = await OpenAsync(call, path);
        while (await WatchAsync(reader.ReadLineAsync(call.Cancellation)) is { } line)
        {
            yield return line;
        }
    }

    /// <summary>A file or a pipe gets the server's text as it is. A terminal gets it without control codes.</summary>
    public static async Task<int> PrintCsvAsync(this ClientCall call, string path)
    {
        if (call.Printer.IsJson)
        {
            throw new UsageException("Give --csv or --json, not both.");
        }

        path = QueryPath.Of(path, ("format", "csv"));
        if (call.Printer.IsTerminal)
        {
            await foreach (var line in call.ReadLinesAsync(path))
            {
                call.Printer.Line(line.TrimStart('\uFEFF'));
            }

            return ExitCodes.Success;
        }

        using var reader = await OpenAsync(call, path);
        var buffer = new char[16 << 10];
        while (await WatchAsync(reader.ReadAsync(buffer, call.Cancellation)) is > 0 and var count)
        {
            await call.CommandEnvironment.Output.WriteAsync(buffer.AsMemory(0, count), call.Cancellation);
        }

        return ExitCodes.Success;
    }

    private static async Task<StreamReader> OpenAsync(ClientCall call, string path)
    {
        var keepsByteOrderMark = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
        var answer = await call.ClientFor(path).OpenReadAsync(path, call.Cancellation);
        return new StreamReader(
            answer,
            keepsByteOrderMark,
            detectEncodingFromByteOrderMarks: false,
            bufferSize: 64 << 10);
    }

    private static async ValueTask<T> WatchAsync<T>(ValueTask<T> reading)
    {
        try
        {
            return await reading;
        }
        catch (IOException fault)
        {
            throw new LogherdException(
                "The server's answer broke off, so the output is not whole.",
                statusCode: null,
                fault);
        }
    }
}
