using System.Text.RegularExpressions;

namespace Logherd.Ingest.Buildbot;

internal sealed record TestBuilder(string Os, string Test);

internal sealed record BuildBuilder(string Platform, List<string> Tags, bool IsXulrunner);

/// <summary>Reads what Mozilla's naming scheme packs into the name of a builder.</summary>
internal static partial class BuilderNames
{
    private const string ReleasePrefix = "release-";
    private const string Xulrunner = "xulrunner";

    private static readonly string[] Prefixes = [ReleasePrefix, "b2g_", ""];
    private static readonly string[] NotTags = ["debug", "pgo", "opt", "repack"];

    /// <summary>Each comes before any other that is a part of it.</summary>
    private static readonly string[] KnownPlatforms =
    [
        "android-api-11", "android-api-15", "android-api-9", "android-armv6", "android-x86", "android", "linux64-asan",
        "linux64-mulet", "linux64_gecko", "linux32_gecko", "linux64", "linux", "macosx64", "macosx", "win64", "win32",
    ];

    private static readonly (string Version, string Os)[] MacVersions =
        [("OS X 10.5", "leopard"), ("OS X 10.6", "snowleopard"), ("OS X 10.7", "lion"), ("OS X 10.8", "mountainlion")];

    /// <summary>Reads <c>TREE_OS[-VARIANT]_test-TEST</c>. Null for any other name.</summary>
    /// <param name="builder">The builder as the routing key has it.</param>
    /// <param name="tree">The tree that it builds.</param>
    /// <param name="displayName">The property <c>buildername</c>, which tells the version of some systems.</param>
    public static TestBuilder? ReadTest(string builder, string tree, string displayName)
    {
        var match = TestName().Match(AfterWord(builder, tree) ?? "");
        return match.Success ? new TestBuilder(OsOf(match.Groups["os"].Value, displayName), match.Groups["test"].Value) : null;
    }

    /// <summary>Reads <c>[release-]TREE-[xulrunner-]PLATFORM[-TAG...]</c>. Null for any other name.</summary>
    /// <param name="builder">The builder as the routing key has it.</param>
    /// <param name="tree">The tree that it builds.</param>
    /// <param name="platform">Null if the build's properties do not tell it.</param>
    public static BuildBuilder? ReadBuild(string builder, string tree, string? platform)
    {
        foreach (var prefix in Prefixes)
        {
            if (AfterWord(builder, prefix + tree) is { } afterTree && ReadPlatformAndTags(afterTree, platform) is { } build)
            {
                return prefix == ReleasePrefix ? build with { Tags = [.. build.Tags, "release"] } : build;
            }
        }

        return null;
    }

    private static BuildBuilder? ReadPlatformAndTags(string afterTree, string? platform)
    {
        var afterProduct = AfterWord(afterTree, Xulrunner);
        var text = afterProduct ?? afterTree;
        platform ??= Array.Find(KnownPlatforms, known => text.StartsWith(known, StringComparison.Ordinal))
            ?? text.Split('-', '_')[0];
        if (platform == "" || !text.StartsWith(platform, StringComparison.Ordinal))
        {
            return null;
        }

        var rest = AfterWord(text, platform) ?? text[platform.Length..];
        var tags = rest.Split('-', '_').Where(tag => !NotTags.Contains(tag) && !IsNumber(tag)).ToList();
        return new BuildBuilder(platform, tags, IsXulrunner: afterProduct is not null || tags.Contains(Xulrunner));
    }

    private static bool IsNumber(string word) => word != "" && word.All(char.IsAsciiDigit);

    /// <summary>What follows the word and one separator, or null if the text does not start with those.</summary>
    private static string? AfterWord(string text, string word) =>
        text.StartsWith(word, StringComparison.Ordinal) && text[word.Length..] is ['-' or '_', .. var rest] ? rest : null;

    private static string OsOf(string os, string displayName) => os switch
    {
        "yosemite_r7" => "yosemite",
        "leopard-o" or "tegra_android-o" => os[..^2],
        "macosx" or "macosx64" => Array.Find(MacVersions, mac => displayName.Contains(mac.Version)).Os ?? "unknown",
        "win32" => displayName.Contains("WINNT 5.2") ? "xp" : "unknown",
        _ => os,
    };

    [GeneratedRegex("^(?<os>.*?)(-debug|-o-debug|-pgo|_pgo|_test)?[-_](test|unittest|pgo)-(?<test>.*)$")]
    private static partial Regex TestName();
}
