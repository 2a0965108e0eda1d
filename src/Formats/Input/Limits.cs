namespace Logherd.Formats.Input;

/// <summary>Bounds on what is read and kept, above anything real. See docs/reference/limits.md.</summary>
internal static class Limits
{
    /// <summary>Reftests embed whole screenshots in a record, which makes lines of many megabytes.</summary>
    public const int LineBytes = 128 << 20;

    public const int GzipLayers = 4;

    public const int JsonDepth = 256;

    public const int NameChars = 8 << 10;

    public const int MessageChars = 16 << 10;

    public const int StackChars = 64 << 10;

    public const int Warnings = 50;

    public const int Errors = 1_000;

    public const int CausesOfAKind = 1_000;

    public const int Failures = 100_000;

    /// <summary>The messages and stacks of all failures together. Past it, each keeps only its beginning.</summary>
    public const int FailureTextChars = 16 << 20;

    public const int BriefTextChars = 200;
}
