namespace Logherd.Contracts;

internal static class TextLogNames
{
    /// <summary>What Treeherder's clients expect the main log of a Buildbot job to be called.</summary>
    public const string Buildbot = "buildbot_text";

    /// <summary>What Treeherder's submitters have called a job's main text log over the years.</summary>
    public static readonly string[] Main = [Buildbot, "builds-4h", "live_backing_log"];
}
