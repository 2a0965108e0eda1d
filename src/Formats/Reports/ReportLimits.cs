namespace Logherd.Formats.Reports;

/// <summary>Bounds for test reports. They lie above anything real; docs/reference/limits.md states them.</summary>
internal static class ReportLimits
{
    /// <summary>Lines before the content that are passed over, blank ones not counted.</summary>
    public const int BannerLines = 20;

    public const int Depth = 256;

    public const int XmlTagBytes = 16 << 20;

    public const int AttemptsOfACase = 100;

    public const int AttachmentsOfACase = 1_000;

    public const int ZipEntries = 100_000;

    public const int ZipDepth = 3;
}
