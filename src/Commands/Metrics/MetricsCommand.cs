using System.CommandLine;
using System.Globalization;
using System.Text.Json;
using Logherd.Commands.Remote;
using Logherd.Commands.Terminal;

namespace Logherd.Commands.Metrics;

/// <summary><c>logherd metrics</c>: series, their values and statistics, and posting a value.</summary>
internal static class MetricsCommand
{
    public static Command Create() =>
        new("metrics", "List, sum up and post measurements, such as sizes and timings") { Series(), Values(), Statistics(), Post() };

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
        return new ListCommand("series", "List series", "series", columns)
            .Filter("--framework", "framework", "Only this framework, such as talos, jobs, steps or custom")
            .Filter("--suite", "suite", "Only this suite")
            .Filter("--job", "job_name", "Only the durations and counters of this job")
            .Filter("--platform", "platform", "Only this platform")
            .Filter("--tag", "tags__contains", "Only series with this text in a tag");
    }

    private static ListCommand Values()
    {
        var id = SeriesId();
        Column[] columns = ["pushed_at", "revision", "branch", "value", "unit", "job_guid"];
        var command = new ListCommand("values", "List a series' values, newest push first", Path, columns)
            .Filter("--branch", "branch", "Only this branch")
            .Filter("--since", "pushed_at__ge", "Only pushes from this time on");
        command.Arguments.Add(id);
        return command;

        string Path(ClientCall call) => $"series/{call.Parsed.GetValue(id)}/values";
    }

    private static ClientCommand Statistics()
    {
        var id = SeriesId();
        Option<string>[] parameters =
        [
            new("--since") { Description = "Only pushes from this time on" },
            new("--until") { Description = "Only pushes up to this time" },
            new("--branch") { Description = "Only this branch" },
            new("--percentiles") { Description = "Which to give [50,90,95,99]" },
        ];
        var command = new ClientCommand("stats", "Count, min, max, mean, deviation and percentiles of a series") { id };
        Array.ForEach(parameters, command.Options.Add);
        return command.Runs(async call =>
        {
            var query = parameters.Select(option =>
                $"{option.Name.TrimStart('-')}={Uri.EscapeDataString(call.Parsed.GetValue(option) ?? "")}");
            var statistics = await call.GetAsync(
                $"series/{call.Parsed.GetValue(id)}/statistics?{string.Join('&', query)}");
            var numbers = statistics.EnumerateObject()
                .Where(field => field.Value.ValueKind == JsonValueKind.Number)
                .Select(field => $"{field.Name} {Round(field.Value)}");
            var percentiles = statistics.GetProperty("percentiles").EnumerateObject()
                .Where(field => field.Value.ValueKind == JsonValueKind.Number)
                .Select(field => $"p{field.Name} {Round(field.Value)}");
            call.Printer.Result(statistics, numbers.Concat(percentiles));
            return ExitCodes.Success;
        });
    }

    private static ClientCommand Post()
    {
        var suite = new Argument<string>("NAME") { Description = "What was measured; it becomes the series' suite" };
        var value = new Argument<string>("VALUE") { Description = "A number, with a point for decimals" };
        var revision = new Option<string>("--revision") { Description = "The commit that was measured [from CI or the checkout]" };
        var guid = new Option<string>("--guid") { Description = "The job that measured it, in place of --revision" };
        var branch = new Option<string>("--branch") { Description = "The push's branch" };
        var pushedAt = new Option<string>("--pushed-at") { Description = "When the push was made" };
        var platform = new Option<string>("--platform") { Description = "Where it was measured" };
        var unit = new Option<string>("--unit") { Description = "Such as ms or bytes" };
        var tags = new Option<string[]>("--tag")
        {
            Description = "Makes it a series of its own, such as browser=firefox",
        };
        var higher = new Option<bool>("--higher-is-better") { Description = "A fall is a regression, and not a rise" };
        var command = new ClientCommand("post", "Post a value") { IsPatient = true };
        command.Arguments.Add(suite);
        command.Arguments.Add(value);
        Array.ForEach<Option>([revision, guid, branch, pushedAt, platform, unit, tags, higher], command.Options.Add);
        return command.Runs(async call =>
        {
            var parsed = call.Parsed;
            var measured = new
            {
                Suite = parsed.GetValue(suite),
                Value = parsed.GetValue(value),
                Unit = parsed.GetValue(unit),
                Tags = parsed.GetValue(tags),
                LowerIsBetter = !parsed.GetValue(higher),
            };
            var known = parsed.GetValue(guid) is null ? call.Build.About(parsed.GetValue(revision)) : null;
            if (known is { Revision: null })
            {
                throw new UsageException("Give --revision or --guid, since neither CI nor a checkout gives a revision here.");
            }

            var body = new
            {
                Revision = known?.Revision ?? parsed.GetValue(revision),
                JobGuid = parsed.GetValue(guid),
                Branch = parsed.GetValue(branch) ?? known?.Branch,
                PushedAt = (object?)parsed.GetValue(pushedAt) ?? known?.CommittedAt,
                Platform = parsed.GetValue(platform),
                Values = new[] { measured },
            };
            var receipt = await call.SendAsync(HttpMethod.Post, "metrics", body);
            call.Printer.Result(
                receipt, receipt.GetProperty("added").GetInt32() > 0 ? "Stored." : "It was stored already.");
            return ExitCodes.Success;
        });
    }

    private static Argument<long> SeriesId() => new("SERIES") { Description = "Its id, from 'logherd metrics series'" };
}
