using System.Globalization;
using System.Text;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace Logherd.Ingest.Buildbot;

/// <summary>A message for <c>exchange/build/normalized</c>. The payload is a JSON object.</summary>
internal sealed record NormalizedMessage(string RoutingKey, string Payload);

/// <summary>Makes of one raw build the messages that Mozilla's pulsetranslator does.</summary>
/// <param name="key">The raw routing key.</param>
/// <param name="builder">The part of it that names the builder.</param>
/// <param name="properties">Those of the build.</param>
internal sealed partial class BuildNormalizer(string key, string builder, RawProperties properties)
{
    private const int MaxLocales = 500;

    /// <summary>The broker's client would refuse a longer key, and so hold up every event behind it.</summary>
    private const int MaxKeyBytes = 255;

    private static readonly string[] BuildTypes = ["opt", "debug", "pgo"];

    private readonly JsonObject _fields = NormalizedFields.From(properties);
    private readonly string _tree = ProjectNames.ForBranch(properties["branch"].RequiredText());
    private readonly string _buildType = key.Contains("debug") ? "debug" : key.Contains("pgo") ? "pgo" : "opt";

    private string? Platform => (string?)_fields["platform"] is { Length: > 0 } platform ? platform : null;

    private string DisplayName => properties["buildername"].Text() ?? "";

    /// <summary>A chore is dropped without a trace, so a word in the tree's own name must not make one.</summary>
    private bool IsChore => ChoreWord().Count(builder) > ChoreWord().Count(_tree);

    /// <exception cref="ProblemException">The build lacks what a routing key is made of.</exception>
    public List<NormalizedMessage> Normalize(JsonInput build, DateTimeOffset now)
    {
        _fields["key"] = key;
        _fields["tree"] = _tree;
        _fields["status"] = build["results"].Integer();
        _fields["buildtype"] = _buildType;
        _fields["timestamp"] = now.UtcDateTime.ToString("yyyy-MM-dd'T'HH:mm:ss'Z'", CultureInfo.InvariantCulture);
        if (BuilderNames.ReadTest(builder, _tree, DisplayName) is { } test)
        {
            return [NormalizeTest(test, now)];
        }

        return IsChore ? [] : NormalizeBuild();
    }

    private NormalizedMessage NormalizeTest(TestBuilder test, DateTimeOffset now)
    {
        var isTalos = DisplayName.Contains("talos");
        _fields["platform"] = ReadStagePlatform() ?? Platform;
        _fields["os"] = test.Os;
        _fields["test"] = test.Test;
        _fields["talos"] = isTalos;
        _fields["insertion_time"] = now.ToUnixTimeSeconds();
        var product = (string?)_fields["product"];
        return ToMessage([isTalos ? "talos" : "unittest", _tree, Platform, test.Os, _buildType, test.Test, product]);
    }

    private List<NormalizedMessage> NormalizeBuild()
    {
        var platform = Platform ?? ReadStagePlatform();
        var build = BuilderNames.ReadBuild(builder, _tree, platform) ?? throw ProblemException.BadRequest(
            $"The builder '{builder}' is named neither as a test, {_tree}_OS_test-TEST, "
            + $"nor as a build, {_tree}-{platform ?? "PLATFORM"}[-TAG...].");
        _fields["platform"] = build.Platform;
        _fields["tags"] = new JsonArray([.. build.Tags.Select(tag => JsonValue.Create(tag))]);
        if (build.IsXulrunner)
        {
            _fields["product"] = "xulrunner";
        }

        var locales = key.Contains("repack") ? ReadLocaleList() : TakeLocaleResults();
        if (locales.Count > MaxLocales)
        {
            throw properties["locales"].Invalid($"must list at most {MaxLocales} locales");
        }

        return locales.Count == 0 ? [ToBuildMessage(build)] : locales.ConvertAll(locale => ToRepackMessage(build, locale));
    }

    /// <summary>The repacks of a release share one result.</summary>
    private List<Locale> ReadLocaleList()
    {
        const StringSplitOptions tidy = StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries;
        var names = properties["locales"].RequiredText().Split(',', tidy);
        return [.. names.Distinct().Select(name => new Locale(name, (long?)_fields["status"]))];
    }

    /// <summary>Nightly repacks have a result each, in a JSON object that is written into a string.</summary>
    private List<Locale> TakeLocaleResults()
    {
        var locales = properties["locales"].Unwrapped().Fields()
            .DistinctBy(locale => locale.Name)
            .Select(locale => new Locale(locale.Name, IsSuccess(locale.Value.Element.ToString()) ? 0 : 2))
            .ToList();
        if (locales.Count > 0)
        {
            _fields.Remove("locales");
        }

        return locales;

        static bool IsSuccess(string result) => result == "0" || result.Equals("success", StringComparison.OrdinalIgnoreCase);
    }

    private NormalizedMessage ToRepackMessage(BuildBuilder build, Locale locale)
    {
        _fields["repack"] = true;
        _fields["locale"] = locale.Name;
        _fields["status"] = locale.Status;
        return ToBuildMessage(build);
    }

    private NormalizedMessage ToBuildMessage(BuildBuilder build)
    {
        var locale = (string?)_fields["locale"];
        var tags = build.Tags.Where(tag => tag != "").SelectMany(tag => tag == "l10n" ? [tag, locale] : new string?[] { tag });
        return ToMessage(["build", _tree, build.Platform, _buildType, .. tags]);
    }

    private NormalizedMessage ToMessage(string?[] firstWords)
    {
        // A dot would make two words of one, and move the rest out of the places where bindings look for them.
        var words = firstWords.Append(builder).Select(word => string.IsNullOrEmpty(word) ? "unknown" : word.Replace('.', '_'));
        var routingKey = StoredText.Cut(string.Join('.', words), MaxKeyBytes);
        while (Encoding.UTF8.GetByteCount(routingKey) > MaxKeyBytes)
        {
            routingKey = StoredText.Cut(routingKey, routingKey.Length - 1);
        }

        return new NormalizedMessage(routingKey, Json.Write(_fields));
    }

    private string? ReadStagePlatform()
    {
        var platform = properties["stage_platform"].Text() ?? "";
        foreach (var type in BuildTypes)
        {
            var start = platform.IndexOf(type, StringComparison.Ordinal);
            platform = start > 0 ? platform[..(start - 1)] : platform;
        }

        return platform == "" ? null : platform;
    }

    /// <summary>Marks a builder that tags, schedules or publishes, and builds nothing.</summary>
    [GeneratedRegex("(?<![A-Za-z])(source|schedulers|tag|submitter|final_verification|fuzzer|jetpack)(?![A-Za-z])")]
    private static partial Regex ChoreWord();

    private sealed record Locale(string Name, long? Status);
}
