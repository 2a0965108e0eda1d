using System.Text;
using Logherd.Formats.Text;

namespace Logherd.Formats.Tests.Text;

/// <summary>These run alone, since a regex that another thread is using allocates a second set of state.</summary>
[CollectionDefinition(DisableParallelization = true)]
[Collection(typeof(AllocationTests))]
public class AllocationTests
{
    [Theory]
    [InlineData(
        FramingTests.Taskcluster,
        "[task 2025-01-02T03:04:07.000Z] 03:04:07 INFO - TEST-PASS | a.js | no error: x")]
    [InlineData(FramingTests.GitHub, "2025-01-02T03:04:10.0000000Z \e[32mtest reports_error ... ok\e[0m")]
    [InlineData(FramingTests.Travis, "gcc -Werror -c error.c")]
    [InlineData("Building", "Found 0 errors")]
    public void ALineThatIsNotKeptAllocatesNothing(string start, string line)
    {
        var parser = new TextLogParser(Encoding.UTF8.GetBytes(start), null);
        var run = Encoding.UTF8.GetBytes(string.Concat(Enumerable.Repeat(line + "\n", 10_000)));
        parser.Read(Encoding.UTF8.GetBytes(start + "\n"));
        parser.Read(run);

        var before = GC.GetAllocatedBytesForCurrentThread();
        parser.Read(run);

        // The smallest object on each line would add 240,000.
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 10_000);
    }
}
