namespace Logherd.Features.Retention;

internal static class Probe
{
    /// <summary>
    /// Ends the query of an EXISTS, so that it is asked of an index for each row. PostgreSQL may otherwise hash the whole
    /// table for every batch, and a run would take the square of the time.
    /// </summary>
    public const string EachRow = "LIMIT 1 OFFSET 0";
}
