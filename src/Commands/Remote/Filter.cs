namespace Logherd.Commands.Remote;

/// <summary>A flag that stands for a query parameter, such as <c>--since</c> for <c>time__ge</c>.</summary>
internal sealed record Filter(string Flag, string Parameter, string Description)
{
    public static readonly Filter Revision =
        new("--revision", "revision", "Only this push; the start of its revision will do");
    public static readonly Filter Branch = new("--branch", "branch", "Only this branch");
    public static readonly Filter Job = new("--job", "job_name", "Only jobs of this name");
    public static readonly Filter JobGuid = new("--guid", "job_guid", "Only the job with this guid");
    public static readonly Filter Platform = new("--platform", "platform", "Only this platform");
    public static readonly Filter Since =
        new("--since", "time__ge", "Only from this time on, such as 2026-01-31T12:00:00Z");

    /// <summary>For a list whose rows name their job.</summary>
    public static readonly Filter[] OfJobRows = [Revision, Branch, Job, JobGuid, Platform, Since];
}
