using Logherd.Formats.Input;

namespace Logherd.Formats.Mozlog;

/// <summary>Tells a raw log or an errorsummary by its first records.</summary>
internal static class MozlogDetection
{
    public static ILineParser? ChooseParser(LogInput content)
    {
        var head = content.Head;
        return head.StartsWith("{"u8) && head.IndexOf("\"action\":"u8) >= 0 ? new RawLogParser() : null;
    }
}
