using System.Globalization;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using Logherd.Ingest.Jobs;

namespace Logherd.Ingest.Buildbot;

/// <summary>The fields that every normalized message takes straight from the raw build's properties.</summary>
internal static class NormalizedFields
{
    private const string UrlPunctuation = "%/:=&?~#+!$,;'@()*[]_.-";

    private static readonly (string Field, string[] Properties)[] Unchanged =
    [
        ("revision", ["revision"]),
        ("version", ["version"]),
        ("buildername", ["buildername"]),
        ("buildid", ["buildid"]),
        ("previous_buildid", ["previous_buildid"]),
        ("build_number", ["build_number"]),
        ("locales", ["locales"]),
        ("job_number", ["buildnumber"]),
        ("slave", ["slavename"]),
        ("release", ["en_revision", "script_repo_revision"]),
    ];

    private static readonly (string Field, string[] Properties)[] Urls =
    [
        ("buildurl", ["packageUrl", "build_url", "fileURL"]),
        ("logurl", ["log_url"]),
        ("testsurl", ["testsUrl"]),
        ("symbols_url", ["symbolsUrl"]),
        ("test_packages_url", ["testPackagesUrl"]),
    ];

    private static readonly (string Field, string Property)[] LeftOutWhenAbsent =
        [("completemarurl", "completeMarUrl"), ("completemarhash", "completeMarHash")];

    public static JsonObject From(RawProperties properties)
    {
        var fields = new JsonObject
        {
            ["product"] = properties["product"].Text()?.ToLowerInvariant(),
            ["platform"] = properties["platform"].Text()?.Split("-debug")[0],
            ["locale"] = properties["locale"].Text() ?? "en-US",
            ["builddate"] = ReadBuildDate(properties["buildid"].Text()),
            ["repack"] = null,
        };
        foreach (var (field, names) in Unchanged)
        {
            fields[field] = Copy(properties[names]);
        }

        foreach (var (field, names) in Urls)
        {
            fields[field] = properties[names].Text() is { } url ? EscapeUrl(url) : null;
        }

        foreach (var (field, name) in LeftOutWhenAbsent.Where(source => properties.Has(source.Property)))
        {
            fields[field] = Copy(properties[name]);
        }

        if (ReadFiles(properties["blobber_files"]) is { } files)
        {
            fields["blobber_files"] = files;
        }

        return fields;
    }

    public static JsonNode? Copy(JsonInput value) =>
        value.Element.ValueKind == JsonValueKind.Undefined ? null : JsonNode.Parse(value.Element.GetRawText());

    private static long? ReadBuildDate(string? buildId)
    {
        var isDate = DateTimeOffset.TryParseExact(
            buildId, "yyyyMMddHHmmss", CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var date);
        return isDate ? date.ToUnixTimeSeconds() : null;
    }

    /// <summary>A percent sign is left alone, so that a URL that was escaped already is not escaped twice.</summary>
    private static string EscapeUrl(string url) => string.Concat(Encoding.UTF8.GetBytes(url).Select(code =>
        char.IsAsciiLetterOrDigit((char)code) || UrlPunctuation.Contains((char)code) ? $"{(char)code}" : $"%{code:X2}"));

    /// <summary>A list that cannot be read must not cost the build.</summary>
    public static JsonObject? ReadFiles(JsonInput property)
    {
        try
        {
            var files = new JsonObject();
            JobAttachments.ReadManifest(property).ForEach(file => files[file.Name] = file.Url);
            return property.IsMissing ? null : files;
        }
        catch (ProblemException)
        {
            return null;
        }
    }
}
