namespace Logherd.Contracts;

internal static class PushSourceKinds
{
    public const string GitHub = "github";
    public const string GitLab = "gitlab";
    public const string Pushlog = "pushlog";

    public static readonly string[] All = [GitHub, GitLab, Pushlog];
}
