namespace Logherd.Formats;

/// <summary>The names of formats, as users see them and as they are stored.</summary>
internal static class LogFormats
{
    public const string Mozlog = "mozlog";
    public const string ErrorSummary = "errorsummary";
    public const string WptReport = "wptreport";
    public const string JUnit = "junit";
    public const string Trx = "trx";
    public const string NUnit2 = "nunit2";
    public const string NUnit3 = "nunit3";
    public const string XUnit = "xunit";
    public const string GoTest = "gotest";
    public const string Tap = "tap";
    public const string Ctrf = "ctrf";
    public const string Automake = "automake";
    public const string Check = "check";
    public const string Perfherder = "perfherder";
    public const string Text = "text";
    public const string Zip = "zip";
}
