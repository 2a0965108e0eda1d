using System.IO.Compression;
using System.Text;

namespace Logherd.Formats.Bench;

/// <summary>Parsing inflated text logs, against inflating the gzip files that they came in.</summary>
internal abstract class TextRow : Row
{
    private static readonly string[] OtherSystems = ["gha-", "travis-"];

    private readonly byte[] _buffer = new byte[64 << 10];
    private List<byte[]> _gzips = [];

    public override string Baseline => "inflating the same log's gzip";

    protected abstract bool IsMozilla { get; }

    public override long RunBaseline() => _gzips.Sum(Inflate);

    // A file of the median size is too small to time, so this takes the one a tenth of the way from the largest.
    public override byte[]? Grow(int times) =>
        Samples.Repeat(Samples.Files.OrderByDescending(file => file.Length).ElementAt(Samples.Files.Count / 10), times);

    protected override Samples Load()
    {
        var paths = Samples.CorpusPaths("logs/text", "*.gz").Where(path => IsMozilla != IsOfOtherSystem(path)).ToList();
        if (paths.Count > 0)
        {
            _gzips = [.. paths.Select(File.ReadAllBytes)];
            return new Samples([.. paths.Select(Samples.ReadInflated)], AreGenerated: false);
        }

        var generated = Encoding.UTF8.GetBytes(string.Join('\n', GenerateLines(new Random(1))));
        _gzips = [Deflate(generated)];
        return new Samples([generated], AreGenerated: true);
    }

    protected abstract IEnumerable<string> GenerateLines(Random random);

    private static bool IsOfOtherSystem(string path) =>
        OtherSystems.Any(prefix => Path.GetFileName(path).StartsWith(prefix, StringComparison.Ordinal));

    private static byte[] Deflate(byte[] file)
    {
        using var compressed = new MemoryStream();
        using (var gzip = new GZipStream(compressed, CompressionLevel.Optimal))
        {
            gzip.Write(file);
        }

        return compressed.ToArray();
    }

    private long Inflate(byte[] compressed)
    {
        using var gzip = new GZipStream(new MemoryStream(compressed), CompressionMode.Decompress);
        long total = 0;
        int count;
        while ((count = gzip.Read(_buffer)) > 0)
        {
            total += count;
        }

        return total;
    }
}

internal sealed class MozillaTextRow : TextRow
{
    public override string Name => "text-mozilla";

    public override string Work => "Mozilla text log, all rules";

    public override double Target => 0.4;

    protected override bool IsMozilla => true;

    protected override IEnumerable<string> GenerateLines(Random random)
    {
        yield return "[taskcluster 2025-01-01 10:00:00.000Z] === Task Starting ===";
        for (var index = 0; index < 60_000; index++)
        {
            var status = index % 5_000 == 0 ? "TEST-UNEXPECTED-FAIL" : "TEST-PASS";
            var test = $"area{index / 900}/tests/test_feature_{index / 30}.html";
            yield return $"[task 2025-01-01T10:00:00.{index % 1000:D3}Z] 10:00:00     INFO - "
                + $"{status} | {test} | the value is {random.Next()}";
        }
    }
}

internal sealed class OtherTextRow : TextRow
{
    public override string Name => "text-other";

    public override string Work => "other text logs, all rule packs";

    public override double Target => 0.2;

    protected override bool IsMozilla => false;

    protected override IEnumerable<string> GenerateLines(Random random)
    {
        yield return "2025-01-01T10:00:00.0000000Z ##[group]Run pytest";
        yield return "2025-01-01T10:00:00.0000000Z ##[endgroup]";
        for (var index = 0; index < 60_000; index++)
        {
            var status = index % 5_000 == 0 ? "\e[31mFAILED" : "\e[32mPASSED";
            yield return $"2025-01-01T10:00:00.{random.Next(10_000_000):D7}Z "
                + $"tests/test_area{index / 900}.py::test_case[{random.Next()}] {status}\e[0m [{index / 600,3}%]";
        }
    }
}
