using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using System.Text;
using System.Text.Json;

namespace Logherd.Formats.Bench;

internal class MozlogRow : Row
{
    public override string Name => "mozlog";

    public override string Work => "mozlog raw log";

    public override string Baseline => "a bare `Utf8JsonReader` walk";

    public override double Target => 1.0;

    public override long RunBaseline() => Samples.Files.Sum(CountTokens);

    public override byte[]? Grow(int times) => Samples.Repeat(Samples.Files.MaxBy(file => file.Length)!, times);

    protected override Samples Load() => Samples.Load("logs/structured", "*_raw.log.gz", Generate);

    private static long CountTokens(byte[] file)
    {
        var reader = new Utf8JsonReader(file, new JsonReaderOptions { AllowMultipleValues = true });
        long tokens = 0;
        while (reader.Read())
        {
            tokens++;
        }

        return tokens;
    }

    // Shaped like a debug run of a browser: some forty lines of its output for each test.
    private static byte[] Generate()
    {
        var random = new Random(1);
        var log = new StringBuilder();
        var time = 1_700_000_000_000;

        void Write(string action, string fields) => log.AppendLine(
            CultureInfo.InvariantCulture,
            $$"""{"thread": "Thread-7", "pid": 4100, "time": {{time += 3}}, "action": "{{action}}", {{fields}}}""");

        Write("suite_start", "\"tests\": []");
        for (var index = 0; index < 1500; index++)
        {
            var test = $"\"source\": \"mochitest\", \"test\": \"area{index % 40}/tests/test_feature_{index}.html\"";
            Write("test_start", test);
            for (var line = random.Next(80); line > 0; line--)
            {
                var message = $"window {random.Next()} opened: {new string('x', random.Next(10, 220))}";
                Write("log", $"\"source\": \"mochitest\", \"level\": \"info\", \"message\": \"{message}\"");
            }

            var verdict = index % 300 == 0 ? "\"FAIL\", \"expected\": \"PASS\"" : "\"PASS\"";
            Write("test_status", $"{test}, \"subtest\": \"check {index}\", \"status\": {verdict}");
            Write("test_end", $"{test}, \"status\": \"OK\", \"extra\": {{\"runtime\": {random.Next(900)}}}");
        }

        Write("suite_end", "\"source\": \"mochitest\"");
        return Encoding.UTF8.GetBytes(log.ToString());
    }
}

/// <summary>
/// The hard case: the same logs without their chatter, so that nearly every record starts or ends a test.
/// </summary>
internal sealed class MozlogResultsRow : MozlogRow
{
    public override string Name => "mozlog-results";

    public override string Work => "mozlog raw log without its `log` records";

    public override double Target => 0;

    public override byte[]? Grow(int times) => null;

    protected override Samples Load()
    {
        var whole = base.Load();
        return whole with { Files = [.. whole.Files.Select(WithoutLogRecords)] };
    }

    private static byte[] WithoutLogRecords(byte[] file)
    {
        var lines = Encoding.UTF8.GetString(file).Split('\n');
        var kept = lines.Where(line => !line.Contains("\"action\": \"log\"", StringComparison.Ordinal));
        return Encoding.UTF8.GetBytes(string.Join('\n', kept));
    }
}

internal sealed class MozlogAgainstPythonRow : MozlogRow
{
    public override string Name => "mozlog-python";

    public override string Baseline => "a Python `json.loads` loop";

    public override double Target => 10;

    public override byte[]? Grow(int times) => null;

    public override double? TimeBaselineElsewhere() => Samples.Files.Sum(TimePython);

    private static double TimePython(byte[] file)
    {
        var path = Path.GetTempFileName();
        try
        {
            File.WriteAllBytes(path, file);
            var script = Path.Combine(AppContext.BaseDirectory, "json_loads.py");
            var start = new ProcessStartInfo("python3", [script, path]) { RedirectStandardOutput = true };
            using var python = Process.Start(start)!;
            var output = python.StandardOutput.ReadToEnd();
            return double.TryParse(output, CultureInfo.InvariantCulture, out var seconds) ? seconds : double.NaN;
        }
        catch (Win32Exception)
        {
            // There is no Python here, and the table says that the baseline was not run.
            return double.NaN;
        }
        finally
        {
            File.Delete(path);
        }
    }
}
