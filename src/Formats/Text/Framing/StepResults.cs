namespace Logherd.Formats.Text;

/// <summary>The results of steps, which are Treeherder's words for the results of jobs.</summary>
internal static class StepResults
{
    public const string Success = "success";
    public const string TestFailed = "testfailed";
    public const string Busted = "busted";
    public const string Skipped = "skipped";
    public const string Exception = "exception";
    public const string Retry = "retry";
    public const string UserCancel = "usercancel";
    public const string Unknown = "unknown";

    public static bool IsFailure(string result) => result is not (Success or Skipped or Unknown);
}
