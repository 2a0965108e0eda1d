using System.Text;
using System.Xml.Linq;
using Logherd.Analysis.Outcomes;

namespace Logherd.Features.Feeds;

/// <summary>Draws a status as a small picture, in the size that the badges of other services have.</summary>
internal static class Badge
{
    private const int Height = 20;
    private const int Padding = 6;
    private const int Baseline = 14;

    private static readonly XNamespace Svg = "http://www.w3.org/2000/svg";

    public static XElement Draw(string label, Outcome? outcome)
    {
        var (word, colour) = LookOf(outcome);
        var (left, right) = (WidthOf(label) + (2 * Padding), WidthOf(word) + (2 * Padding));
        var corners = new XElement(
            Svg + "clipPath", Attributes(("id", "corners")), Box(0, left + right, "#fff", new XAttribute("rx", 3)));
        return new XElement(
            Svg + "svg",
            Attributes(("width", left + right), ("height", Height), ("role", "img"), ("aria-label", $"{label}: {word}")),
            new XElement(Svg + "title", $"{label}: {word}"),
            corners,
            new XElement(
                Svg + "g", Attributes(("clip-path", "url(#corners)")), Box(0, left, "#444"), Box(left, right, colour)),
            new XElement(
                Svg + "g",
                Attributes(("fill", "#fff"), ("font-family", "Verdana,DejaVu Sans,sans-serif"), ("font-size", 11)),
                Text(0, label),
                Text(left, word)));
    }

    private static (string Word, string Colour) LookOf(Outcome? outcome) => outcome switch
    {
        Outcome.Passed => ("passing", "#1a7f37"),
        Outcome.Failed => ("failing", "#cf222e"),
        Outcome.Pending => ("pending", "#9a6700"),
        Outcome.Incomplete => ("incomplete", "#bc4c00"),
        Outcome.Overridden => ("overridden", "#8250df"),
        _ => ("unknown", "#6e7781"),
    };

    private static XElement Box(int x, int width, string colour, params XAttribute[] others) =>
        new(Svg + "rect", Attributes(("x", x), ("width", width), ("height", Height), ("fill", colour)), others);

    /// <summary>The reader's font is not known, so the text is fitted to the width that was guessed for it.</summary>
    private static XElement Text(int x, string text) =>
        new(Svg + "text", Attributes(("x", x + Padding), ("y", Baseline), ("textLength", WidthOf(text))), text);

    private static int WidthOf(string text) => text.EnumerateRunes().Sum(WidthOf);

    private static int WidthOf(Rune letter) => letter.Value switch
    {
        'i' or 'l' or 'j' => 3,
        'f' or 't' or 'I' or ' ' or '.' or ',' or ':' or '\'' => 4,
        'r' or '-' or '/' or '(' or ')' => 5,
        'c' or 's' or 'z' => 6,
        'm' or 'w' or 'M' or 'W' => 10,
        >= 0x2E80 => 11,
        _ => Rune.IsUpper(letter) ? 8 : 7,
    };

    private static IEnumerable<XAttribute> Attributes(params (string Name, object Value)[] attributes) =>
        attributes.Select(attribute => new XAttribute(attribute.Name, attribute.Value));
}
