using System.Text.RegularExpressions;
using Logherd.Server.Settings;
using OpenTelemetry.Exporter;

namespace Logherd.Server.Monitoring;

/// <summary>The collector that metrics and traces are sent to.</summary>
internal sealed partial record OtlpOptions(Uri Url, string? Headers, int TracePercent)
{
    public static OtlpOptions? From(SettingValues given)
    {
        given.RequireFor(KnownSettings.OtlpUrl, KnownSettings.OtlpHeaders, KnownSettings.OtlpTracePercent);
        var headers = given.Get(KnownSettings.OtlpHeaders, CheckHeaders);
        var percent = given.Count(KnownSettings.OtlpTracePercent, max: 100);
        return given.Get(KnownSettings.OtlpUrl, text => new OtlpOptions(SettingFormats.HttpUrl(text), headers, percent));
    }

    /// <param name="exporter">The exporter of one signal.</param>
    /// <param name="signal"><c>metrics</c> or <c>traces</c>.</param>
    public void Configure(OtlpExporterOptions exporter, string signal)
    {
        exporter.Protocol = OtlpExportProtocol.HttpProtobuf;
        exporter.Endpoint = new Uri($"{Url.AbsoluteUri.TrimEnd('/')}/v1/{signal}");
        exporter.Headers = Headers;
    }

    /// <summary>The exporter's own complaint would not name the setting.</summary>
    private static string CheckHeaders(string text) =>
        text.Split(',').All(HeaderPair().IsMatch) ? text : throw new FormatException("expected NAME=value pairs, with commas");

    [GeneratedRegex("^ *[A-Za-z0-9_.-]+=[ -~]+$")]
    private static partial Regex HeaderPair();
}
