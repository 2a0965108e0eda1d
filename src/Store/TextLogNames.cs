namespace Logherd.Store;

internal static class TextLogNames
{
    /// <summary>What Treeherder's submitters have called a job's main text log over the years.</summary>
    public static readonly string[] Main = ["buildbot_text", "builds-4h", "live_backing_log"];
}
