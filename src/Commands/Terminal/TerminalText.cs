namespace Logherd.Commands.Terminal;

/// <summary>Makes what users sent safe to print: one line, with nothing in it that a terminal would act on.</summary>
internal static class TerminalText
{
    public static string Line(string? text, int maxLength = int.MaxValue) => StoredText.Line(text, maxLength);
}
