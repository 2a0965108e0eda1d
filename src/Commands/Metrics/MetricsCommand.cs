using System.Globalization;
using System.Text.Json;

namespace Logherd.Commands.Metrics;

/// <summary><c>logherd metrics</c>: series, their values and statistics, and posting a value.</summary>
internal static class MetricsCommand
{
    public static Command Create() =>
        new("metrics", "List, sum up and post measurements, such as sizes and timings")
        {
            Series(), Values(), Statistics(), Post(),
        };

    /// <summary>A number as people read it, without the noise of its last digits.</summary>
    public static Column Rounded(string field) => new(field) { Value = row => Round(row.GetProperty(field)) };

    private static string Round(JsonElement number) => number.ValueKind == JsonValueKind.Number
        ? number.GetDouble().ToString(Math.Abs(number.GetDouble()) < 1 ? "G3" : "0.##", CultureInfo.InvariantCulture)
        : "";

    private static ListCommand Series()
    {
        Column[] columns =
        [
            "id", "framework", "suite", "test", "job_name", "platform", "options", "tags",
            Rounded("last_value"), "unit",
        ];
        return new ListCommand("series", "List series", example: "--suite startup")
            .Reads("series", columns)
            .FilterBy("--framework", "framework", "Only this framework, such as talos, jobs, steps or custom")
            .FilterBy("--suite", "suite", "Only this suite")
            .FilterBy("--job", "job_name", "Only the durations and counters of this job")
            .FilterBy(Filter.Platform)
            .FilterBy("--tag", "tags__contains", "Only series with this text in a tag");
    }

    private static ListCommand Values()
    {
        var id = SeriesId();
        return new ListCommand("values", "List a series' values, newest push first", example: "12 --branch main") { id }
            .FilterBy(Filter.Branch, Filter.Since with { Parameter = "pushed_at__ge" })
            .Reads(
                call => $"series/{call.Get(id)}/values",
                ["pushed_at", "revision", "branch", "value", "unit", "job_guid"]);
    }

    private static ClientCommand Statistics()
    {
        var id = SeriesId();
        Flag<string>[] parameters =
        [
            new("--since TIME", "Only pushes from this time on"),
            new("--until TIME", "Only pushes up to this time"),
            new("--branch BRANCH", "Only this branch"),
            new("--percentiles LIST", "Which to give [50,90,95,99]"),
        ];
        var command = new ClientCommand(
            "stats",
            "Count, min, max, mean, deviation and percentiles of a series",
            example: "12 --branch main") { id };
        command.Add(parameters);
        return command.Runs(async call =>
        {
            var query = parameters.Select(option => (option.Name.TrimStart('-'), (object?)call.Get(option)));
            var statistics = await call.GetAsync(QueryPath.Of($"series/{call.Get(id)}/statistics", query));
            var numbers = statistics.EnumerateObject()
                .Where(field => field.Value.ValueKind == JsonValueKind.Number)
                .Select(field => $"{field.Name} {Round(field.Value)}");
            var percentiles = statistics.GetProperty("percentiles").EnumerateObject()
                .Where(field => field.Value.ValueKind == JsonValueKind.Number)
                .Select(field => $"p{field.Name} {Round(field.Value)}");
            return call.Succeed(statistics, numbers.Concat(percentiles));
        });
    }

    private static ClientCommand Post()
    {
        var suite = new Operand<string>("NAME", "What was measured; it becomes the series' suite");
        var value = new Operand<string>("VALUE", "A number, with a point for decimals");
        var revision =
            new Flag<string>("--revision REVISION", "The commit that was measured [from CI or the checkout]");
        var guid = new Flag<string>("--guid GUID", "The job that measured it, in place of --revision");
        var branch = new Flag<string>("--branch BRANCH", "The push's branch");
        var pushedAt = new Flag<string>("--pushed-at TIME", "When the push was made");
        var platform = new Flag<string>("--platform PLATFORM", "Where it was measured");
        var unit = new Flag<string>("--unit UNIT", "Such as ms or bytes");
        var tags = new Flag<string[]>("--tag TAG", "Makes it a series of its own, such as browser=firefox");
        var higher = new Flag<bool>("--higher-is-better", "A fall is a regression, and not a rise");
        var command = new ClientCommand("post", "Post a value", example: "bundle-size 48213 --unit bytes")
        {
            IsPatient = true,
        };
        command.Add(suite, value, revision, guid, branch, pushedAt, platform, unit, tags, higher);
        return command.Runs(async call =>
        {
            var measured = new
            {
                Suite = call.Get(suite),
                Value = call.Get(value),
                Unit = call.Get(unit),
                Tags = call.Get(tags),
                LowerIsBetter = !call.Get(higher),
            };
            var known = call.Get(guid) is null ? call.Build.About(call.Get(revision)) : null;
            if (known is { Revision: null })
            {
                throw new UsageException(
                    "Give --revision or --guid, since neither CI nor a checkout gives a revision here.");
            }

            var body = new
            {
                Revision = known?.Revision ?? call.Get(revision),
                JobGuid = call.Get(guid),
                Branch = call.Get(branch) ?? known?.Branch,
                PushedAt = (object?)call.Get(pushedAt) ?? known?.CommittedAt,
                Platform = call.Get(platform),
                Values = new[] { measured },
            };
            var receipt = await call.SendAsync(HttpMethod.Post, "metrics", body);
            return call.Succeed(
                receipt, receipt.Number("added") > 0 ? "Stored." : "It was stored already.");
        });
    }

    private static Operand<long> SeriesId() => new("SERIES", "Its id, from 'logherd metrics series'");
}
