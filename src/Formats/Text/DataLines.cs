using System.Text.Json;
using Logherd.Formats.Input;

namespace Logherd.Formats.Text;

/// <summary>Reads the lines that a job prints for a machine: details and performance data.</summary>
internal sealed class DataLines(ParsedLog log)
{
    private const int MaxDetails = 1_000;
    private const int MaxDetailCodePoints = 2_000;
    private const int MaxMetrics = 100_000;
    private const int MaxJsonBytes = 16 << 20;

    private List<Metric> _talosMetrics = [];

    public static ReadOnlySpan<byte> PerfherderMarker => "PERFHERDER_DATA"u8;

    private static ReadOnlySpan<byte> TalosMarker => "TALOSDATA"u8;

    private static ReadOnlySpan<byte> DetailMarker => "TinderboxPrint:"u8;

    /// <summary>Few runs of lines hold any, and a whole run is searched much faster than each of its lines.</summary>
    public static bool MayBeIn(ReadOnlySpan<byte> lines) =>
        lines.IndexOf("DATA:"u8) >= 0 || lines.IndexOf(DetailMarker) >= 0;

    public void Read(in LogLine line)
    {
        var detail = line.Raw.LastIndexOf(DetailMarker);
        if (detail >= 0)
        {
            AddDetail(line.Raw[(detail + DetailMarker.Length)..]);
        }

        if (ReadMetrics(line, PerfherderMarker, "{}"u8, PerfherderData.Read) is { } metrics)
        {
            AddMetrics(metrics);
        }

        // Talos prints all its results so far each time, so only the last such line counts.
        _talosMetrics = ReadMetrics(line, TalosMarker, "[]"u8, TalosData.Read) ?? _talosMetrics;
    }

    public void Finish() => AddMetrics(_talosMetrics);

    private void AddDetail(ReadOnlySpan<byte> text)
    {
        if (log.Details.Count == MaxDetails)
        {
            log.Warn($"Only the first {MaxDetails:N0} TinderboxPrint details are kept.");
            return;
        }

        text = text.StartsWith((byte)' ') ? text[1..] : text;
        text = LogLine.Cut(text, text.StartsWith("TalosResult: "u8) ? Limits.StackChars : MaxDetailCodePoints);
        log.Details.Add(TinderboxPrint.Read(KeptText.Clean(KeptText.Decode(text, log))));
    }

    private List<Metric>? ReadMetrics(
        in LogLine line, ReadOnlySpan<byte> marker, ReadOnlySpan<byte> brackets, Func<JsonElement, List<Metric>> read)
    {
        var json = FindJson(line.Raw, marker, brackets);
        if (json.IsEmpty)
        {
            return null;
        }

        string fault;
        try
        {
            if (json.Length <= MaxJsonBytes)
            {
                using var document = JsonDocument.Parse(KeptText.Decode(json, log));
                return read(document.RootElement);
            }

            fault = $"it is longer than {MaxJsonBytes >> 20} MiB.";
        }
        catch (JsonException)
        {
            fault = "it is not valid JSON.";
        }
        catch (InvalidDataException exception)
        {
            fault = exception.Message;
        }

        log.Warn($"Line {line.Number}: {LogLine.Keep(marker)} was skipped: {fault}");
        return null;
    }

    // A line that only mentions the marker, as a command that searches for it does, has no bracket next.
    private static ReadOnlySpan<byte> FindJson(
        ReadOnlySpan<byte> line, ReadOnlySpan<byte> marker, ReadOnlySpan<byte> brackets)
    {
        int start;
        while ((start = line.IndexOf(marker)) >= 0)
        {
            line = line[(start + marker.Length)..];
            var hasSeparator = line is [(byte)':', (byte)' ' or (byte)'\t', ..];
            if (hasSeparator && line[1..].TrimStart(" \t"u8).StartsWith(brackets[0]))
            {
                var end = line.LastIndexOf(brackets[1]);
                return end < 0 ? line[1..] : line[1..(end + 1)];
            }
        }

        return [];
    }

    private void AddMetrics(List<Metric> metrics)
    {
        var room = MaxMetrics - log.Metrics.Count;
        if (metrics.Count > room)
        {
            log.Warn($"Only the first {MaxMetrics:N0} metrics are kept.");
        }

        log.Metrics.AddRange(metrics.Take(room));
    }
}
