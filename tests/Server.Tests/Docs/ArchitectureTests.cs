using System.Text.RegularExpressions;
using System.Xml.Linq;

namespace Logherd.Server.Tests;

/// <summary>Holds the projects to the table in docs/architecture.md.</summary>
public sealed partial class ArchitectureTests
{
    private static readonly Dictionary<string, string[]> MayUse = TableRow()
        .Matches(File.ReadAllText(Repository.PathOf("docs/architecture.md")))
        .ToDictionary(row => row.Groups["project"].Value, row => row.Groups["uses"].Value.Split(", "));

    [Fact]
    public void TheTableListsEveryProject()
    {
        var projects = Directory.GetDirectories(Repository.PathOf("src")).Select(Path.GetFileName);

        Assert.Equal(projects.Order(), MayUse.Keys.Order());
    }

    [Fact]
    public void NoProjectReachesOneThatItMayNotUse()
    {
        var forbidden = MayUse
            .Where(row => row.Value is not ["all"])
            .SelectMany(row => Reached(row.Key).Except(row.Value), (row, used) => $"{row.Key} uses {used}");

        Assert.Empty(forbidden);
        Assert.Equal(MayUse.Keys.Except(["Cli"]).Order(), Reached("Cli").Order());
    }

    [Fact]
    public void OnlyThePackedLibrariesHavePublicTypes()
    {
        var assemblies = MayUse.Keys.Except(["Client", "Formats", "Cli"]).Select(project => $"Logherd.{project}");

        var exported = assemblies.Append("logherd").SelectMany(name => System.Reflection.Assembly.Load(name).ExportedTypes);

        Assert.Empty(exported.Select(type => type.FullName).Except(["Program"]));
    }

    [Fact]
    public void FeaturesDoNotDependOnEachOtherInACircle()
    {
        var remaining = Directory.GetDirectories(Repository.PathOf("src/Features"))
            .ToDictionary(folder => Path.GetFileName(folder), FeaturesUsedIn);
        Assert.Contains("Pushes", remaining["Jobs"]);

        while (remaining.FirstOrDefault(feature => !feature.Value.Any(remaining.ContainsKey)).Key is { } independent)
        {
            remaining.Remove(independent);
        }

        Assert.Empty(remaining.Keys);
    }

    [Fact]
    public void NoPageReachesTheDatabaseByItself()
    {
        var pages = Directory.GetFiles(Repository.PathOf("src/Web"), "*.cs*", SearchOption.AllDirectories);

        var withStorage = pages.Where(page => Storage().IsMatch(File.ReadAllText(page))).Select(Path.GetFileName);

        // The keys of cookies and forms are the framework's, and are no page's data.
        Assert.Equal(["StoredKeys.cs"], withStorage);
    }

    private static List<string> FeaturesUsedIn(string folder) =>
    [
        .. Directory.GetFiles(folder, "*.cs", SearchOption.AllDirectories)
            .SelectMany(file => FeatureName().Matches(File.ReadAllText(file)), (_, use) => use.Groups[1].Value)
            .Except([Path.GetFileName(folder)]),
    ];

    [GeneratedRegex(@"\bFeatures\.(\w+)[.;]")]
    private static partial Regex FeatureName();

    [GeneratedRegex(@"\b(Session|Database)\b")]
    private static partial Regex Storage();

    /// <summary>A project sees what its references refer to, so those count as well.</summary>
    private static IEnumerable<string> Reached(string project) => XDocument
        .Load(Repository.PathOf($"src/{project}/{project}.csproj"))
        .Descendants("ProjectReference")
        .Select(reference => Path.GetFileNameWithoutExtension(reference.Attribute("Include")!.Value))
        .SelectMany(used => Reached(used).Append(used))
        .Distinct();

    [GeneratedRegex(@"^\| `(?<project>\w+)` \| [^|]+ \| (?<uses>[\w, ]+) \|$", RegexOptions.Multiline)]
    private static partial Regex TableRow();
}
