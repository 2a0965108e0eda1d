namespace Logherd.Formats.Bench;

/// <summary>Measures rows and prints them as Markdown.</summary>
internal static class Tables
{
    private const double Megabyte = 1e6;

    public static void PrintRates(IEnumerable<Row> rows, PairTimer time)
    {
        Console.WriteLine("| Row | Work | Input | MB/s | Baseline | MB/s | Ratio | Target |");
        Console.WriteLine("|---|---|---|--:|---|--:|--:|--:|");
        foreach (var row in rows)
        {
            var megabytes = row.Samples.Bytes / Megabyte;
            var input = $"{megabytes:F1} MB, {(row.Samples.AreGenerated ? "generated" : "corpus")}";
            var (seconds, baselineSeconds) = time(row.RunWork, row.RunBaseline);
            var rate = megabytes / seconds;
            var baselineRate = megabytes / (row.TimeBaselineElsewhere() ?? baselineSeconds);
            var ratio = rate / baselineRate;
            var target = row.Target > 0 ? $"{row.Target:F1}x{(ratio < row.Target ? " (missed)" : "")}" : "none";
            var comparison = (double.IsNaN(ratio) ? "not run | | " : $"{baselineRate:N0} | {ratio:F2}x | ") + target;
            Console.WriteLine($"| {row.Name} | {row.Work} | {input} | {rate:N0} | {row.Baseline} | {comparison} |");
        }
    }

    public static void PrintScaling(IEnumerable<Row> rows)
    {
        Console.WriteLine("| Row | Input MB | Time at 10x | Results and errors | Allocated MB | Kept MB |");
        Console.WriteLine("|---|--:|--:|--:|--:|--:|");
        foreach (var row in rows)
        {
            if (row.Grow(1) is not { } file)
            {
                continue;
            }

            // Ten copies take as much room as the large file, so that neither is read from the processor's cache.
            var copies = Enumerable.Range(0, 10).Select(_ => file.ToArray()).ToList();
            var largeFile = row.Grow(10)!;
            var (largeSeconds, copiesSeconds) = Timing.TakeTurns(
                () => Row.Parse(largeFile).Lines, () => copies.Sum(copy => Row.Parse(copy).Lines));
            var smallSeconds = copiesSeconds / copies.Count;
            var small = Footprint.Of(file);
            var large = Footprint.Of(largeFile);
            Console.WriteLine(
                $"| {row.Name} | {file.Length / Megabyte:F1} to {largeFile.Length / Megabyte:F1} "
                + $"| {largeSeconds / smallSeconds:F1}x | {small.Items:N0} to {large.Items:N0} "
                + $"| {small.Allocated / Megabyte:F2} to {large.Allocated / Megabyte:F2} "
                + $"| {small.Kept / Megabyte:F2} to {large.Kept / Megabyte:F2} |");
        }
    }

    private sealed record Footprint(int Items, long Allocated, long Kept)
    {
        public static Footprint Of(byte[] file)
        {
            var liveBefore = GC.GetTotalMemory(forceFullCollection: true);
            var allocatedBefore = GC.GetAllocatedBytesForCurrentThread();
            var log = Row.Parse(file);
            var allocated = GC.GetAllocatedBytesForCurrentThread() - allocatedBefore;
            var kept = GC.GetTotalMemory(forceFullCollection: true) - liveBefore;
            return new Footprint(log.Results.Count + log.Errors.Count, allocated, kept);
        }
    }
}
