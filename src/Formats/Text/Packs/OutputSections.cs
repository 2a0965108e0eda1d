namespace Logherd.Formats.Text;

/// <summary>Follows the parts of a tool's output in which a line means something else than it would alone.</summary>
internal sealed class OutputSections
{
    private Section _section;
    private bool _isInTraceback;

    private enum Section
    {
        None,
        PytestPasses,
        RSpecPending,
    }

    /// <summary>Runners show tests that passed, or were expected to fail, as they show those that failed.</summary>
    public bool IsExpectedTrouble(ReadOnlySpan<byte> line)
    {
        if (line.StartsWith("="u8))
        {
            var title = line.Trim("= "u8);
            var passed = title.SequenceEqual("PASSES"u8) || title.SequenceEqual("XPASSES"u8)
                || title.SequenceEqual("XFAILURES"u8);
            _section = passed ? Section.PytestPasses : title.IsEmpty ? _section : Section.None;
        }
        else if (line.StartsWith("Pending:"u8))
        {
            var isHeading = line["Pending:"u8.Length..] is [] || line.IndexOf("listed here are expected"u8) > 0;
            _section = isHeading ? Section.RSpecPending : _section;
        }
        else if (_section != Section.None && EndsSection(line))
        {
            _section = Section.None;
        }

        return _section != Section.None;
    }

    /// <summary>Python's exceptions can have any name. Theirs is the first line after the indented frames.</summary>
    public bool EndsTraceback(ReadOnlySpan<byte> line)
    {
        if (_isInTraceback && line.StartsWith((byte)' '))
        {
            return false;
        }

        var ends = _isInTraceback && !line.IsEmpty;
        _isInTraceback = line.SequenceEqual("Traceback (most recent call last):"u8);
        return ends && !_isInTraceback;
    }

    private bool EndsSection(ReadOnlySpan<byte> line)
    {
        if (_section == Section.RSpecPending)
        {
            return line is [not (byte)' ', ..];
        }

        // With -q, pytest's closing counts have no rule around them.
        var isCount = line[LinePrefixes.DigitCount(line)..] is [(byte)' ', ..] && line[0] != ' ';
        return line.StartsWith("##["u8) || (isCount && line.IndexOf(" in "u8) >= 0);
    }
}
