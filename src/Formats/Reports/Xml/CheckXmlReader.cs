using System.Text;
using Logherd.Formats.Reports.Gnu;

namespace Logherd.Formats.Reports.Xml;

/// <summary>Reads the XML log of Check, the test framework for C.</summary>
internal sealed class CheckXmlReader(XmlCursor xml, ParsedLog log)
{
    public void Read()
    {
        var suite = "";
        var depth = xml.Depth;
        while (xml.NextDescendant(depth))
        {
            if (xml.Is("title"u8))
            {
                suite = xml.ReadText();
            }
            else if (xml.Is("test"u8))
            {
                ReadTest(suite);
            }
        }
    }

    private void ReadTest(string suite)
    {
        var line = xml.Line;
        var result = xml.Word("result"u8);
        var (id, testCase, iteration, duration, place, message) = ("", "", "", "", "", "");
        var depth = xml.Depth;
        while (xml.NextChild(depth))
        {
            _ = TryRead("id"u8, ref id) || TryRead("description"u8, ref testCase)
                || TryRead("iteration"u8, ref iteration) || TryRead("duration"u8, ref duration)
                || TryRead("fn"u8, ref place) || TryRead("message"u8, ref message);
        }

        var verdict = result switch
        {
            "SUCCESS" => Verdict.Pass,
            "FAILURE" => Verdict.Fail,
            "ERROR" => CheckCases.ErrorVerdict(message),
            _ => log.UnknownVerdict(result),
        };
        log.AddCase(new ReportCase(CheckCases.Name(suite, testCase, id, iteration), verdict, line)
        {
            DurationMs = Durations.FromSeconds(Encoding.UTF8.GetBytes(duration)),
            Message = message,
            Stack = place,
        });
    }

    private bool TryRead(ReadOnlySpan<byte> element, ref string text)
    {
        if (!xml.Is(element))
        {
            return false;
        }

        text = xml.ReadText();
        return true;
    }
}
