using System.Buffers;
using System.Runtime.InteropServices;
using System.Text;

namespace Logherd.Formats.Reports.Xml;

internal enum XmlToken
{
    StartTag,
    EndTag,
    Text,
    CData,
    EndOfFile,
}

/// <summary>
/// Cuts UTF-8 XML into tags and pieces of text, and checks that the tags nest. It stands in for XmlReader, which holds
/// a CDATA section, a comment or an attribute whole however large, and throws on the control characters that test
/// output is full of. Declarations are passed over unread, so no DTD is ever processed.
/// </summary>
internal sealed class XmlScanner(Stream input, long firstLine) : IDisposable
{
    /// <summary>Above what is ever kept of a value, even one written all in character references.</summary>
    private const int MaxValueBytes = 256 << 10;
    private const int MaxNameBytes = 1024;
    private const int PieceBytes = 32 * 1024;
    private const int MaxOpeningBytes = 9;
    private const int MaxReferenceBytes = 12;

    private readonly XmlWindow _window = new(input, firstLine);
    private readonly XmlTag _tag = new();
    private readonly List<byte> _openNames = [];
    private readonly int[] _nameStarts = new int[ReportLimits.Depth];
    private int _tokenLength;
    private int _textLength;
    private int _prefixLength;
    private long _droppedLines;
    private bool _inCData;

    public XmlToken Token { get; private set; } = XmlToken.Text;

    /// <summary>The number of open elements. One whose start tag is the current token is open.</summary>
    public int Depth { get; private set; }

    /// <summary>The line that the current token starts on.</summary>
    public long Line => _window.Line;

    /// <summary>The name of the current start tag, without its namespace prefix.</summary>
    public ReadOnlySpan<byte> Name => _window.Unread[(1 + _prefixLength)..(1 + _tag.NameLength)];

    /// <summary>The current piece of text, as it is written. Long text is cut at line ends where it has any.</summary>
    public ReadOnlySpan<byte> Text => _window.Unread[.._textLength];

    private ReadOnlySpan<byte> OpenName => CollectionsMarshal.AsSpan(_openNames)[_nameStarts[Depth - 1]..];

    /// <summary>An attribute of the current start tag, as it is written; empty if it is absent.</summary>
    public ReadOnlySpan<byte> Attribute(ReadOnlySpan<byte> name) =>
        ReportText.Beginning(_tag.ValueOf(_window.Unread, name), MaxValueBytes);

    public bool HasAttribute(ReadOnlySpan<byte> name) => _tag.Has(_window.Unread, name);

    public XmlToken Read() => Token = Token == XmlToken.StartTag && _tag.ClosesItself ? Close() : Scan();

    /// <summary>Moves to the next root element. No element may be open.</summary>
    /// <param name="textLine">Where text began that stood in the way, if any did.</param>
    public bool NextRoot(out long? textLine)
    {
        textLine = null;
        while (Read() is XmlToken.Text or XmlToken.CData)
        {
            var start = Text.IndexOfAnyExcept(ReportText.Padding);
            if (start >= 0)
            {
                textLine ??= Line + Text[..start].Count((byte)'\n');
            }
        }

        return Token == XmlToken.StartTag;
    }

    public void Dispose() => _window.Dispose();

    private static bool StartsName(byte first) => char.IsAsciiLetter((char)first) || first is (byte)'_' or >= 0x80;

    /// <summary>Where to cut text that goes on, so that no line, reference or character is split.</summary>
    private static int PieceLength(ReadOnlySpan<byte> text)
    {
        var lineEnd = text.LastIndexOf((byte)'\n');
        if (lineEnd >= 0)
        {
            return lineEnd + 1;
        }

        var tail = text.Length - MaxReferenceBytes;
        var boundary = text[tail..].LastIndexOf((byte)'&');
        if (boundary < 0)
        {
            boundary = text[tail..].LastIndexOfAnyExceptInRange((byte)0x80, (byte)0xBF);
        }

        return tail + Math.Max(boundary, 0);
    }

    private XmlToken Scan()
    {
        _window.Advance(_tokenLength);
        _window.AddLines(_droppedLines);
        (_tokenLength, _droppedLines) = (0, 0);
        while (!_inCData)
        {
            if (_window.Unread.Length < MaxOpeningBytes && _window.Fill())
            {
                continue;
            }

            switch (_window.Unread)
            {
                case []:
                    return Depth == 0 ? XmlToken.EndOfFile : throw CutOff("with an element still open");
                case [not (byte)'<', ..]:
                    return ScanText();
                case [_, (byte)'/', ..]:
                    return ScanEndTag();
                case [_, (byte)'!' or (byte)'?', ..]:
                    SkipMarkup();
                    break;
                case [_, var first, ..] when StartsName(first):
                    return ScanStartTag();
                case [_] when Depth > 0:
                    throw CutOff("inside a tag");
                default:
                    return Depth == 0 ? TakeText(XmlToken.Text, 1) : throw Malformed("a '<' starts no tag");
            }
        }

        return ScanCData();
    }

    private XmlToken TakeText(XmlToken token, int length)
    {
        _tokenLength = _textLength = length;
        return token;
    }

    private XmlToken ScanText()
    {
        int end;
        while ((end = _window.Unread.IndexOf((byte)'<')) < 0)
        {
            if (_window.Unread.Length >= PieceBytes)
            {
                return TakeText(XmlToken.Text, PieceLength(_window.Unread));
            }

            if (!_window.Fill())
            {
                return TakeText(XmlToken.Text, _window.Unread.Length);
            }
        }

        return TakeText(XmlToken.Text, end);
    }

    private XmlToken ScanCData()
    {
        int end;
        while ((end = _window.Unread.IndexOf("]]>"u8)) < 0)
        {
            if (_window.Unread.Length >= PieceBytes)
            {
                // The last two bytes may be the start of the terminator.
                return TakeText(XmlToken.CData, PieceLength(_window.Unread[..^2]));
            }

            FillOrRefuse("inside a CDATA section");
        }

        _inCData = false;
        (_textLength, _tokenLength) = (end, end + "]]>"u8.Length);
        return XmlToken.CData;
    }

    private XmlToken ScanStartTag()
    {
        OperationStatus status;
        while ((status = _tag.Parse(_window.Unread)) == OperationStatus.NeedMoreData)
        {
            if (_tag.UnfinishedValue >= 0 && _window.Unread.Length - _tag.UnfinishedValue > MaxValueBytes)
            {
                _droppedLines += _window.Truncate(_tag.UnfinishedValue + MaxValueBytes);
            }

            FillOrRefuse("inside a tag");
        }

        var name = _window.Unread.Slice(1, _tag.NameLength);
        if (status == OperationStatus.InvalidData && _tag.IsFull)
        {
            throw new LogRefusedException($"The XML tag at line {Line} has more than {XmlTag.MaxAttributes:N0} attributes.");
        }

        if (status == OperationStatus.InvalidData || name.Length > MaxNameBytes)
        {
            throw Malformed($"the tag <{Show(name)}> is not a name followed by name=\"value\" pairs");
        }

        if (Depth == ReportLimits.Depth)
        {
            throw new LogRefusedException($"The XML nests more than {ReportLimits.Depth} levels at line {Line}.");
        }

        _nameStarts[Depth++] = _openNames.Count;
        _openNames.AddRange(name);
        _prefixLength = name.IndexOf((byte)':') + 1;
        _tokenLength = _tag.Length;
        return XmlToken.StartTag;
    }

    private XmlToken ScanEndTag()
    {
        int end;
        while ((end = _window.Unread.IndexOf((byte)'>')) < 0)
        {
            FillOrRefuse("inside a tag");
        }

        var name = _window.Unread[2..end].TrimEnd(" \t\n"u8);
        if (Depth == 0 || !name.SequenceEqual(OpenName))
        {
            var open = Depth == 0 ? "no element" : $"<{Show(OpenName)}>";
            throw Malformed($"</{Show(name)}> comes where {open} is open");
        }

        _tokenLength = end + 1;
        return Close();
    }

    private XmlToken Close()
    {
        var start = _nameStarts[--Depth];
        _openNames.RemoveRange(start, _openNames.Count - start);
        return XmlToken.EndTag;
    }

    private void SkipMarkup()
    {
        var unread = _window.Unread;
        if (unread.StartsWith("<![CDATA["u8))
        {
            _window.Advance(MaxOpeningBytes);
            _inCData = true;
        }
        else if (unread.StartsWith("<!--"u8))
        {
            _window.Advance("<!--"u8.Length);
            SkipPast("-->"u8, "inside a comment");
        }
        else if (unread.StartsWith("<?"u8))
        {
            SkipPast("?>"u8, "inside a declaration");
        }
        else
        {
            SkipDeclaration();
        }
    }

    private void SkipPast(ReadOnlySpan<byte> terminator, string place)
    {
        int end;
        while ((end = _window.Unread.IndexOf(terminator)) < 0)
        {
            _window.Advance(Math.Max(_window.Unread.Length - terminator.Length, 0));
            FillOrRefuse(place);
        }

        _window.Advance(end + terminator.Length);
    }

    /// <summary>Passes over a DOCTYPE up to its list of declarations, or over one of those.</summary>
    private void SkipDeclaration()
    {
        const string place = "inside a declaration";
        while (true)
        {
            var index = _window.Unread.IndexOfAny("\"'[>"u8);
            if (index < 0)
            {
                _window.Advance(_window.Unread.Length);
                FillOrRefuse(place);
                continue;
            }

            var mark = _window.Unread[index];
            _window.Advance(index + 1);
            if (mark is (byte)'[' or (byte)'>')
            {
                break;
            }

            SkipPast([mark], place);
        }

        if (Depth > 0)
        {
            throw Malformed("a '<!' starts neither a comment nor a CDATA section");
        }
    }

    private void FillOrRefuse(string place)
    {
        if (_window.Unread.Length > ReportLimits.XmlTagBytes)
        {
            const int limit = ReportLimits.XmlTagBytes >> 20;
            throw new LogRefusedException($"The XML tag at line {Line} is longer than {limit} MiB.");
        }

        if (!_window.Fill())
        {
            throw CutOff(place);
        }
    }

    private static string Show(ReadOnlySpan<byte> name) => ReportText.Excerpt(Encoding.UTF8.GetString(name));

    private LogRefusedException CutOff(string place)
    {
        _window.Advance(_window.Unread.TrimEnd((byte)'\n').Length);
        var open = Depth == 0 ? "" : $" (<{Show(OpenName)}> is never closed)";
        return new LogRefusedException($"The XML is cut off: it ends at line {Line + _droppedLines} {place}{open}.");
    }

    private LogRefusedException Malformed(string cause) => new($"The XML is malformed at line {Line}: {cause}.");
}
