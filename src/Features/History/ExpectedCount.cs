namespace Logherd.Features.History;

/// <summary>
/// Tells a rerun from one more part of a run, such as a shard, by how many parts there are when nothing fails.
/// </summary>
internal static class ExpectedCount
{
    // The least of a few, since any one of them may have had a rerun for another reason.
    private const int Neighbours = 3;

    /// <param name="order">The place of the push in question.</param>
    /// <param name="clean">The count in each run that passed, and the place of its push.</param>
    /// <param name="unknown">The answer where no run passed.</param>
    public static int Near(long order, IEnumerable<(long Order, int Count)> clean, int unknown = 1) => clean
        .OrderBy(run => (Math.Abs(run.Order - order), run.Order, run.Count))
        .Take(Neighbours)
        .Select(run => run.Count)
        .DefaultIfEmpty(unknown)
        .Min();
}
