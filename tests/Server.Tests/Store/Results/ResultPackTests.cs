using CsCheck;
using Logherd.Store;
using Logherd.Store.Databases;
using Logherd.Store.Results;

namespace Logherd.Server.Tests;

public class ResultPackTests
{
    private static readonly string[] Statuses = ["OK", "FAIL", "", "ÉCHEC"];

    [Fact]
    public void AnyRunsComeBackAsTheyWerePacked()
    {
        for (uint seed = 0; seed < 200; seed++)
        {
            var ending = Gen.Select(
                Gen.Int[0, 2],
                Gen.Int[0, 3].Select(index => Statuses[index]),
                Gen.Int[1, 3],
                (outcome, status, tries) => new RunEnding(outcome, status, tries));
            var divisor = seed % 2 == 0 ? 1.0 : 1000.0;
            var duration = Gen.Int[0, 5_000_000].Select(number => number / divisor).Nullable();
            var run = Gen.Select(
                Gen.Long[1, 300],
                ending,
                duration,
                (id, end, time) => new PackedRun(id * id * id, end, time));
            var runs = run.List[0, 200].Generate(new PCG(1, seed), null, out _)
                .OrderBy(packed => packed.TestId)
                .ToList();
            var members = TestSet.Encode([.. runs.Select(packed => packed.TestId).Distinct()]);

            Assert.Equal(runs, ResultPack.Decode(ResultPack.Encode(runs), TestSet.Decode(members)));
        }
    }

    [Theory]
    [InlineData(-1)]
    [InlineData(double.NaN)]
    [InlineData(1e300)]
    public void ADurationThatCannotBeRightIsUnknown(double duration)
    {
        var pack = ResultPack.Encode([new PackedRun(5, new RunEnding(0, "OK", 1), duration)]);

        Assert.Null(Assert.Single(ResultPack.Decode(pack, [5])).DurationMs);
    }

    [Theory]
    [BothSizes]
    public async Task EachSetIsKeptOnceWithItsBlocks(Size size)
    {
        await using var storage = await TestStorage.CreateAsync(size);
        await using var database = await storage.OpenDatabaseAsync();

        await database.WriteAsync(CheckAsync, default);

        static async Task CheckAsync(Session session)
        {
            var project = await Project.LockAsync(session, "app");
            var first = await TestSet.InternAsync(session, project.Id, [1, 63, 64, 200]);
            var second = await TestSet.InternAsync(session, project.Id, [2, 63]);

            Assert.Equal(first, await TestSet.InternAsync(session, project.Id, [1, 63, 64, 200]));
            Assert.True(
                await TestSet.CoversAsync(session, first, await TestSet.InternAsync(session, project.Id, [63, 200])));
            Assert.False(await TestSet.CoversAsync(session, first, second));
            const string findBlocks = "SELECT block, mask FROM test_set_blocks WHERE set_id = @first ORDER BY block";
            var blocks = await session.QueryAsync<(long, long)>(findBlocks, new { first });
            Assert.Equal([(0, (1L << 1) | (1L << 63)), (1, 1), (3, 1 << 8)], blocks);
        }
    }

    [Theory]
    [BothSizes]
    public async Task TestsKeepTheirIdsAndARollbackLeavesNoneRemembered(Size size)
    {
        await using var storage = await TestStorage.CreateAsync(size);
        await using var database = await storage.OpenDatabaseAsync();
        var catalog = new TestCatalog();
        var tooLongToIndex = Convert.ToBase64String(Samples.RandomBytes(6000));
        TestName[] tests = [new("a", null), new("a", "gpu"), new(tooLongToIndex, tooLongToIndex), new("a", null)];

        await Assert.ThrowsAsync<TimeoutException>(() => database.WriteAsync(InternThenFailAsync, default));
        var ids = await database.WriteAsync(session => InternAsync(session, catalog), default);

        Assert.Equal((3, ids[0]), (ids.Distinct().Count(), ids[3]));
        Assert.Equal(ids, await database.WriteAsync(session => InternAsync(session, new TestCatalog()), default));
        Assert.Equal(ids, await database.WriteAsync(session => InternAsync(session, catalog), default));

        async Task<long[]> InternAsync(Session session, TestCatalog chosen) =>
            await chosen.InternAsync(session, (await Project.LockAsync(session, "app")).Id, tests);

        async Task InternThenFailAsync(Session session)
        {
            await catalog.InternAsync(
                session,
                (await Project.LockAsync(session, "app")).Id,
                [new("other", null), .. tests]);
            throw new TimeoutException();
        }
    }
}
