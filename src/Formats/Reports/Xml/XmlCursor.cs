using System.Buffers;
using System.Text;
using System.Text.Unicode;
using Logherd.Formats.Input;

namespace Logherd.Formats.Reports.Xml;

/// <summary>Walks the elements of a report, and decodes only the values that it is asked for.</summary>
/// <param name="scanner">The source of tags and text.</param>
/// <param name="codePage">The legacy encoding that the file declares, if any.</param>
/// <param name="log">Takes warnings.</param>
internal sealed class XmlCursor(XmlScanner scanner, Encoding? codePage, ParsedLog log)
{
    private static readonly SearchValues<byte> PlainAscii = SearchValues.Create(
        [.. Enumerable.Range(' ', '~' - ' ' + 1).Where(code => code != '&').Select(code => (byte)code)]);

    private bool _sawLegacyBytes;

    public int Depth => scanner.Depth;

    public long Line => scanner.Line;

    public bool Is(ReadOnlySpan<byte> name) => scanner.Name.SequenceEqual(name);

    public bool Has(ReadOnlySpan<byte> attribute) => scanner.HasAttribute(attribute);

    /// <summary>An attribute as it is written; empty if it is absent.</summary>
    public ReadOnlySpan<byte> Raw(ReadOnlySpan<byte> attribute) => scanner.Attribute(attribute);

    /// <summary>An attribute as text; empty if it is absent.</summary>
    public string Text(ReadOnlySpan<byte> attribute) => XmlReferences.Resolve(Decode(Raw(attribute)));

    /// <summary>An attribute as a name; empty if it is absent.</summary>
    public string Name(ReadOnlySpan<byte> attribute) => ReportText.Name(Text(attribute));

    /// <summary>The same, but a name in plain ASCII goes into the buffer, and no string is made for it.</summary>
    public ReadOnlySpan<char> Name(ReadOnlySpan<byte> attribute, Span<char> buffer)
    {
        var written = Raw(attribute);
        var isPlain = !written.ContainsAnyExcept(PlainAscii);
        return isPlain && Ascii.ToUtf16(written, buffer, out var length) == OperationStatus.Done
            ? buffer[..length].Trim(' ')
            : Name(attribute);
    }

    /// <summary>An attribute as a word in capitals; empty if it is absent.</summary>
    public string Word(ReadOnlySpan<byte> attribute) =>
        Raw(attribute).IsEmpty ? "" : Name(attribute).ToUpperInvariant();

    /// <summary>Moves to the next child of the element that is open at this depth; false at its end.</summary>
    /// <param name="depth">What <see cref="Depth"/> was on the element's start tag.</param>
    /// <param name="text">Takes the element's own text on the way.</param>
    public bool NextChild(int depth, CappedText? text = null)
    {
        while (scanner.Depth >= depth)
        {
            var token = scanner.Read();
            if (token == XmlToken.StartTag && scanner.Depth == depth + 1)
            {
                return true;
            }

            if (text is { IsFull: false } && token is XmlToken.Text or XmlToken.CData && scanner.Depth == depth)
            {
                text.Append(CurrentText());
            }
        }

        return false;
    }

    /// <summary>Moves to the next element at any level inside the one that is open at this depth.</summary>
    public bool NextDescendant(int depth)
    {
        while (scanner.Depth >= depth)
        {
            if (scanner.Read() == XmlToken.StartTag)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Moves to the next piece of text that holds the mark, inside the element open at this depth.</summary>
    /// <param name="depth">What <see cref="Depth"/> was on the element's start tag.</param>
    /// <param name="mark">What to look for.</param>
    /// <param name="text">Takes all text on the way.</param>
    public string? NextTextWith(int depth, ReadOnlySpan<byte> mark, CappedText? text)
    {
        while (scanner.Depth >= depth)
        {
            if (scanner.Read() is not (XmlToken.Text or XmlToken.CData))
            {
                continue;
            }

            if (text is { IsFull: false })
            {
                text.Append(CurrentText());
            }

            if (scanner.Text.IndexOf(mark) >= 0)
            {
                return CurrentText();
            }
        }

        return null;
    }

    /// <summary>Reads the current element to its end, and returns the beginning of the text in it.</summary>
    public string ReadText()
    {
        var text = new CappedText();
        var depth = scanner.Depth;
        while (scanner.Depth >= depth)
        {
            if (scanner.Read() is XmlToken.Text or XmlToken.CData && !text.IsFull)
            {
                text.Append(CurrentText());
            }
        }

        return text.ToString();
    }

    /// <summary>Reads an element that holds a message and a stack trace under these names.</summary>
    public (string? Message, string? Stack) ReadFault(ReadOnlySpan<byte> messageName, ReadOnlySpan<byte> stackName)
    {
        (string? Message, string? Stack) fault = default;
        var depth = Depth;
        while (NextDescendant(depth))
        {
            if (Is(messageName))
            {
                fault.Message ??= ReadText();
            }
            else if (Is(stackName))
            {
                fault.Stack ??= ReadText();
            }
        }

        return fault;
    }

    private string CurrentText()
    {
        var text = Decode(scanner.Text);
        return scanner.Token == XmlToken.CData ? text : XmlReferences.Resolve(text);
    }

    // Many files declare an encoding that they do not have, so the declaration counts only once UTF-8 has failed.
    private string Decode(ReadOnlySpan<byte> bytes)
    {
        if (codePage is null)
        {
            return KeptText.Decode(bytes, log);
        }

        _sawLegacyBytes = _sawLegacyBytes || !Utf8.IsValid(bytes);
        return (_sawLegacyBytes ? codePage : Encoding.UTF8).GetString(bytes);
    }
}
