using System.Text.Json;

namespace Logherd.Formats.Bench;

internal sealed class WptReportRow : MozlogRow
{
    public override string Name => "wptreport";

    public override string Work => "wptreport";

    public override double Target => 0;

    protected override Samples Load() => Samples.Load("logs/structured", "*wptreport*", Generate);

    private static byte[] Generate()
    {
        var results = Enumerable.Range(0, 2000).Select(test => new
        {
            test = $"/area{test % 40}/feature-{test}.html",
            status = "OK",
            duration = 100 + test,
            subtests = Enumerable.Range(0, test % 17).Select(check => new { name = $"check {check}", status = "PASS" }),
        });
        return JsonSerializer.SerializeToUtf8Bytes(new { results });
    }
}
