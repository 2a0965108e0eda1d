using System.Text;
using Microsoft.Extensions.Logging;

namespace Logherd.Server.Monitoring;

internal enum LogFormat
{
    Text,
    Json,
}

/// <summary>The server's own log, on standard output.</summary>
internal static class ServerLog
{
    public static void AddServerLog(this ILoggingBuilder logging, LogLevel level, LogFormat format)
    {
        logging.SetMinimumLevel(level);

        // The framework's own lines repeat each request's URL, where some clients put their signatures.
        logging.AddFilter("Microsoft", level > LogLevel.Warning ? level : LogLevel.Warning);

        // A failure to start is told once, in plain words, by the command.
        logging.AddFilter("Microsoft.Extensions.Hosting", LogLevel.Critical);
        if (format == LogFormat.Json)
        {
            var ids = ActivityTrackingOptions.TraceId | ActivityTrackingOptions.SpanId;
            logging.Configure(lines => lines.ActivityTrackingOptions = ids);
            logging.AddJsonConsole(console =>
            {
                console.IncludeScopes = true;
                console.UseUtcTimestamp = true;
                console.TimestampFormat = "yyyy-MM-ddTHH:mm:ss.fffZ";
            });
            return;
        }

        logging.AddSimpleConsole(console =>
        {
            console.SingleLine = true;
            console.UseUtcTimestamp = true;
            console.TimestampFormat = "yyyy-MM-ddTHH:mm:ssZ ";
        });
    }
}

/// <summary>Turns what the command would print into entries of the log, so that every line of output is JSON.</summary>
internal sealed partial class LogLineWriter(ILogger log) : TextWriter
{
    private readonly StringBuilder _line = new();

    public override Encoding Encoding => Encoding.UTF8;

    public override void Write(char value)
    {
        if (value != '\n')
        {
            _line.Append(value);
            return;
        }

        if (_line.ToString().Trim() is { Length: > 0 } text)
        {
            LogLine(log, text);
        }

        _line.Clear();
    }

    [LoggerMessage(LogLevel.Information, "{Text}")]
    private static partial void LogLine(ILogger log, string text);
}
