namespace Logherd.Server.Tests;

/// <summary>The routes, commands, flags and settings of each release must all be there in this one.</summary>
public sealed class SurfaceTests
{
    /// <summary>scripts/make-fixtures sets it to the release whose list is to be written.</summary>
    private const string RecordVariable = "LOGHERD_TEST_RECORD_SURFACE";

    private static readonly string Root = Repository.PathOf("tests/Server.Tests/Releases/Samples");

    public static TheoryData<string> Releases =>
        [.. new DirectoryInfo(Root).GetDirectories().Select(each => each.Name)];

    [Theory]
    [MemberData(nameof(Releases))]
    public async Task NothingThatWasReleasedIsLost(string release)
    {
        var path = Path.Combine(Root, release, "surface.txt");
        var present = await Surface.DescribeAsync();
        if (Environment.GetEnvironmentVariable(RecordVariable) == release)
        {
            await File.WriteAllLinesAsync(path, present);
        }

        var released = await File.ReadAllLinesAsync(path);
        var losses = Surface.FindLosses(released, present);

        Assert.NotEmpty(released);
        Assert.True(losses.Count == 0, $"Release {release} had these, and they are gone:\n{string.Join('\n', losses)}");
    }

    [Fact]
    public void EachLossIsNamed()
    {
        string[] released = ["command logherd grep flags: --regex -E", "route GET /jobs", "route POST /jobs"];
        string[] present = ["command logherd grep flags: --regex", "route GET /jobs"];

        var losses = Surface.FindLosses(released, present);

        Assert.Equal(["command logherd grep flags: -E", "route POST /jobs"], losses);
    }

    [Fact]
    public void AnAdditionOrARenamedPathParameterIsNoLoss()
    {
        string[] released = ["route GET /jobs/{id} query: name"];
        string[] present = ["route GET /jobs/{guid} query: name state", "route GET /pushes"];

        Assert.Empty(Surface.FindLosses(released, present));
    }
}
