namespace Logherd.Features.History;

/// <summary>The conditions under which the runs of a test can be compared.</summary>
/// <param name="Platform">The job's.</param>
/// <param name="Options">The job's, such as <c>debug</c>.</param>
/// <param name="JobName">Null unless the name matters.</param>
internal readonly record struct Configuration(string? Platform, string? Options, string? JobName)
{
    public string Label
    {
        get
        {
            var label =
                string.Join(' ', new[] { Platform, Options, JobName }.Where(part => !string.IsNullOrEmpty(part)));
            return label == "" ? "an unnamed platform" : label;
        }
    }

    /// <summary>
    /// Groups the runs of one test. Where one push runs it in jobs of different names, as a build matrix does, a
    /// pass in one says nothing of a failure in another, so the names matter. Otherwise they do not, and a test keeps
    /// its history when it moves to another shard.
    /// </summary>
    public static IEnumerable<(Configuration Configuration, List<T> Runs)> Group<T>(
        IEnumerable<T> runs,
        Func<T, WindowJob> jobOf)
    {
        foreach (var platform in runs.GroupBy(run => (jobOf(run).Platform, jobOf(run).Options)))
        {
            var whole = new Configuration(platform.Key.Platform, platform.Key.Options, null);
            if (!NamesMatter(platform.Select(jobOf)))
            {
                yield return (whole, [.. platform]);
                continue;
            }

            foreach (var named in platform.GroupBy(run => jobOf(run).Name))
            {
                yield return (whole with { JobName = named.Key }, [.. named]);
            }
        }
    }

    private static bool NamesMatter(IEnumerable<WindowJob> jobs)
    {
        var firstName = jobs.First().Name;
        return jobs.Any(job => job.Name != firstName)
            && jobs.GroupBy(job => job.PushId).Any(push => push.Any(job => job.Name != push.First().Name));
    }
}
