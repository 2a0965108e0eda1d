using System.Text.Json;

namespace Logherd.Formats.Text;

/// <summary>Reads the object that follows <c>PERFHERDER_DATA:</c>, and holds it to Perfherder's limits.</summary>
internal static class PerfherderData
{
    private const int MaxNameLength = 80;
    private const int LongOptionLength = 45;

    private static readonly string[] Applications =
    [
        "firefox", "chrome", "chrome-m", "chromium", "fennec", "geckoview", "refbrow", "fenix", "safari", "safari-tp",
        "custom-car", "cstm-car-m",
    ];

    /// <summary>A metric for each suite that has a value, and one for each subtest.</summary>
    /// <exception cref="InvalidDataException">The message names the field at fault.</exception>
    public static List<Metric> Read(JsonElement json)
    {
        var data = new JsonField(json, "");
        var framework = data.Required("framework").Required("name").Text();
        var application = data.Optional("application");
        var applicationName = application?.Required("name").OneOf(Applications);
        application?.Optional("version")?.Text(0, 40);
        data.Optional("os")?.Optional("name")?.Text(1, 100);
        data.Optional("os")?.Optional("platform_version")?.Text(1, 100);
        return [.. data.Required("suites").Items().SelectMany(suite => ReadSuite(suite, framework, applicationName))];
    }

    private static IEnumerable<Metric> ReadSuite(JsonField suite, string framework, string? application)
    {
        var series = new Metric(framework, suite.Required("name").Text(0, MaxNameLength), null, 0)
        {
            Application = application,
            ExtraOptions = ReadExtraOptions(suite.Optional("extraOptions")),
            Tags = ReadTags(suite.Optional("tags")),
        };
        suite.Optional("monitor")?.Boolean();
        suite.Optional("alertNotifyEmails")?.DistinctTexts(8);

        var value = suite.Optional("value")?.Number();
        var summary = WithSettings(series with { Value = value ?? 0 }, suite, alertsByDefault: true);
        if (value is not null)
        {
            yield return summary;
        }

        foreach (var subtest in suite.Required("subtests").Items())
        {
            var name = subtest.Required("name").Text(0, MaxNameLength);
            var metric = series with { Test = name, Value = subtest.Required("value").Number() };
            yield return WithSettings(metric, subtest, alertsByDefault: value is null);
        }
    }

    private static Metric WithSettings(Metric metric, JsonField settings, bool alertsByDefault)
    {
        settings.Optional("publicName")?.Text(0, 30);
        settings.Optional("alertSeverity")?.OneOf("critical", "subcritical", "normal");
        return metric with
        {
            Unit = settings.Optional("unit")?.Text(1, 20),
            LowerIsBetter = settings.Optional("lowerIsBetter")?.Boolean() ?? true,
            ShouldAlert = settings.Optional("shouldAlert")?.Boolean() ?? alertsByDefault,
            AlertThreshold = settings.Optional("alertThreshold")?.Number(min: 0),
            AlertChangeType = settings.Optional("alertChangeType")?.OneOf("percentage", "absolute"),
            MinBackWindow = ReadWindow(settings.Optional("minBackWindow")),
            MaxBackWindow = ReadWindow(settings.Optional("maxBackWindow")),
            ForeWindow = ReadWindow(settings.Optional("foreWindow")),
            Replicates = ReadReplicates(settings.Optional("replicates"), isChecked: metric.Test is null),
        };
    }

    // Perfherder checks a suite's replicates, but takes anything for a subtest's.
    private static double[] ReadReplicates(JsonField? field, bool isChecked)
    {
        if (field is not { } replicates || (!isChecked && replicates.Value.ValueKind != JsonValueKind.Array))
        {
            return [];
        }

        var numbers = replicates.Items().Where(item => isChecked || item.Value.ValueKind == JsonValueKind.Number);
        return [.. numbers.Select(item => item.Number(double.MinValue, double.MaxValue))];
    }

    private static int? ReadWindow(JsonField? field) => (int?)field?.Number(1, 255);

    // Sorted, because their order does not make another series.
    private static string[] ReadExtraOptions(JsonField? field)
    {
        var options = field?.DistinctTexts(8, 0, 100) ?? [];
        return options.Count(option => option.Length > LongOptionLength) <= 1
            ? [.. options.Order(StringComparer.Ordinal)]
            : throw field!.Value.Fault($"may hold only one option of more than {LongOptionLength} characters");
    }

    private static string[] ReadTags(JsonField? field)
    {
        var tags = field?.DistinctTexts(14, 1, 24) ?? [];
        return tags.All(tag => tag.All(letter => char.IsAsciiLetterOrDigit(letter) || letter == '-'))
            ? tags
            : throw field!.Value.Fault("may hold only letters, digits and hyphens");
    }
}
