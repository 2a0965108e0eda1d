using System.Text;
using System.Text.RegularExpressions;
using Logherd.Formats.Input;

namespace Logherd.Formats.Reports.Xml;

/// <summary>Tells the XML formats apart by their root, and reads one document or several written end to end.</summary>
internal static partial class XmlReports
{
    private const int DeclarationBytes = 256;

    /// <summary>The format that a root element stands for, or null.</summary>
    public static string? FormatOf(XmlScanner root)
    {
        var namespaceName = root.Attribute("xmlns"u8);
        return Encoding.UTF8.GetString(root.Name) switch
        {
            "testsuites" when namespaceName.IndexOf("check.sourceforge.net"u8) >= 0 => LogFormats.Check,
            "testsuites" or "testsuite" => LogFormats.JUnit,
            "TestRun" when namespaceName.IndexOf("/TeamTest/"u8) >= 0 => LogFormats.Trx,

            // Catch2 has a root of this name too, which says its version.
            "TestRun" when namespaceName.IsEmpty && root.Attribute("catch2-version"u8).IsEmpty => LogFormats.Trx,
            "test-results" => LogFormats.NUnit2,
            "test-run" or "test-suite" => LogFormats.NUnit3,
            "assemblies" => LogFormats.XUnit,

            // Windows manifests and Maven descriptors have a root of this name too, in namespaces of their own.
            "assembly" when namespaceName.IsEmpty && !root.Attribute("name"u8).IsEmpty => LogFormats.XUnit,
            _ => null,
        };
    }

    /// <summary>Reads a file whose XML starts at this offset of its head.</summary>
    public static ParsedLog Read(LogInput content, ContentStart start)
    {
        content.Skip(start.Offset);
        var codePage = DeclaredCodePage(content.Peek(DeclarationBytes));
        using var scanner = new XmlScanner(content, start.Line);
        if (!scanner.NextRoot(out _))
        {
            throw new LogRefusedException($"The XML is cut off: it ends at line {scanner.Line}, before any element.");
        }

        var format = FormatOf(scanner) ?? throw OtherKind(scanner);
        var log = new ParsedLog(format);
        var xml = new XmlCursor(scanner, codePage, log);
        do
        {
            ReadRoot(format, xml, log);
        }
        while (NextDocument(scanner, format, log));

        return log;
    }

    private static void ReadRoot(string format, XmlCursor xml, ParsedLog log)
    {
        Action read = format switch
        {
            LogFormats.JUnit => new JUnitReader(xml, log).Read,
            LogFormats.Trx => new TrxReader(xml, log).Read,
            LogFormats.XUnit => new XUnitReader(xml, log).Read,
            LogFormats.Check => new CheckXmlReader(xml, log).Read,
            _ => new NUnitReader(xml, log).Read,
        };
        read();
    }

    private static bool NextDocument(XmlScanner scanner, string format, ParsedLog log)
    {
        var found = scanner.NextRoot(out var textLine);
        if (textLine is not null)
        {
            log.Warn($"The text after the end of the report, from line {textLine}, was passed over.");
        }

        if (found && FormatOf(scanner) != format)
        {
            throw new LogRefusedException(
                $"The XML is malformed at line {scanner.Line}: <{NameOf(scanner)}> follows the end of the report.");
        }

        return found;
    }

    private static LogRefusedException OtherKind(XmlScanner root) => LogRefusedException.UnknownFormat(
        $"The file is XML, but not a test report: its root, at line {root.Line}, is <{NameOf(root)}>.");

    private static string NameOf(XmlScanner element) => ReportText.Excerpt(Encoding.UTF8.GetString(element.Name));

    /// <summary>Null for the Unicode encodings, which the bytes themselves tell, and for a name nobody knows.</summary>
    private static Encoding? DeclaredCodePage(ReadOnlySpan<byte> start)
    {
        var name = EncodingDeclaration().Match(Encoding.Latin1.GetString(start)).Groups[1].Value;

        // Files that say Latin-1 mostly mean its Windows superset.
        var isLatin1 = name.ToUpperInvariant() is "ISO-8859-1" or "LATIN1";
        var codePage = CodePagesEncodingProvider.Instance.GetEncoding(isLatin1 ? "windows-1252" : name);
        return codePage?.GetString("<a>"u8) == "<a>" ? codePage : null;
    }

    [GeneratedRegex("""^<\?xml[^>]*encoding\s*=\s*["']([\w.:-]+)""")]
    private static partial Regex EncodingDeclaration();
}
