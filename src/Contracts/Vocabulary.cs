namespace Logherd.Contracts;

internal static class JobStates
{
    public const string Unscheduled = "unscheduled";
    public const string Pending = "pending";
    public const string Running = "running";
    public const string Completed = "completed";

    /// <summary>In the only order in which a job can pass through them.</summary>
    public static readonly string[] All = [Unscheduled, Pending, Running, Completed];
}

internal static class JobResults
{
    public const string Success = "success";
    public const string TestFailed = "testfailed";
    public const string Busted = "busted";
    public const string Skipped = "skipped";
    public const string Exception = "exception";
    public const string Retry = "retry";
    public const string UserCancel = "usercancel";
    public const string Superseded = "superseded";
    public const string Unknown = "unknown";

    private static readonly string[] ByBuildbotCode =
        [Success, TestFailed, Busted, Skipped, Exception, Retry, UserCancel];

    public static string FromBuildbot(long? code) =>
        code >= 0 && code < ByBuildbotCode.Length ? ByBuildbotCode[code.Value] : Unknown;

    public static int? ToBuildbot(string result) =>
        Array.IndexOf(ByBuildbotCode, result) is >= 0 and var code ? code : null;
}

internal static class ParseStatuses
{
    /// <summary>Its step is still running.</summary>
    public const string Live = "live";

    public const string Pending = "pending";
    public const string Parsed = "parsed";
    public const string Failed = "failed";

    /// <summary>Its host is not on the allow-list.</summary>
    public const string Blocked = "blocked";

    /// <summary>A job's file was looked at because of its name, and turned out to be no log.</summary>
    public const string Skipped = "skipped";
}

/// <summary>Why a row is in the parse queue.</summary>
internal static class LogKinds
{
    /// <summary>The sender called it a log or report.</summary>
    public const string Log = "log";

    /// <summary>One of a job's files, whose name suggests a log or report.</summary>
    public const string File = "file";

    /// <summary>The output of a step, which was sent while it ran.</summary>
    public const string Step = "step";

    /// <summary>A list of a job's files.</summary>
    public const string Manifest = "manifest";

    /// <summary>A build of Buildbot 3. Its steps' logs are fetched over REST and joined into one.</summary>
    public const string Buildbot = "buildbot";
}
