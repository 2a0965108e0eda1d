using System.Buffers.Text;
using System.Text;

namespace Logherd.Formats.Reports.Tap;

/// <summary>Reads the Test Anything Protocol, up to version 14.</summary>
internal sealed class TapParser() : LineReportParser(LogFormats.Tap)
{
    private const int SubtestIndent = 4;
    private const int NoYaml = -1;

    /// <summary>The streams that are open, outermost first.</summary>
    private readonly List<Level> _levels = [new()];

    /// <summary>The last test line, while diagnostics may still follow it. It belongs to the innermost level.</summary>
    private TapPoint? _pending;
    private int _yamlIndent = NoYaml;
    private bool _bailedOut;

    /// <summary>Whether a line such as <c>t/cart.t ..</c> has shown that this is the output of <c>prove</c>.</summary>
    private bool _sawScriptName;

    public override ParsedLog Finish()
    {
        Commit();
        foreach (var row in CloseBelow(0))
        {
            Add(row with { Name = TestNames.Nest(_levels[0].SubtestName, row.Name) });
        }

        if (_levels[0].Planned is null && !_bailedOut)
        {
            Log.Break(Line, "The TAP output has no plan (1..N), so the run may have ended early.");
        }

        CheckPlan(_levels[0]);
        return Log;
    }

    protected override void ReadLine(ReadOnlySpan<byte> line)
    {
        var text = line.TrimStart(" \t"u8);
        var blanks = line[..^text.Length];
        var indent = blanks.Length + (blanks.Count((byte)'\t') * (SubtestIndent - 1));
        if (_bailedOut || ReadYaml(text, indent))
        {
            return;
        }

        if (text.StartsWith("#"u8))
        {
            ReadComment(text[1..], indent / SubtestIndent);
        }
        else if (indent % SubtestIndent == 0)
        {
            ReadStatement(text, indent / SubtestIndent);
        }
    }

    private static bool StartsWithWord(ReadOnlySpan<byte> text, ReadOnlySpan<byte> word) =>
        text.StartsWith(word) && text[word.Length..] is [] or [(byte)' ' or (byte)'\t', ..];

    /// <returns>Whether the line belongs to a YAML block.</returns>
    private bool ReadYaml(ReadOnlySpan<byte> text, int indent)
    {
        if (_yamlIndent == NoYaml)
        {
            var starts = text.SequenceEqual("---"u8) && indent > 0;
            _yamlIndent = starts ? indent : NoYaml;
            return starts;
        }

        // A block that lacks its end mark is ended by the first line to its left.
        var isOutside = indent < _yamlIndent && !text.IsEmpty;
        if (isOutside || (indent == _yamlIndent && text.SequenceEqual("..."u8)))
        {
            _yamlIndent = NoYaml;
            return !isOutside;
        }

        var durationKey = "duration_ms:"u8;
        if (_pending is not null && indent == _yamlIndent && text.StartsWith(durationKey))
        {
            _pending.DurationMs = Durations.FromMilliseconds(text[durationKey.Length..]);
        }
        else if (_pending is { Verdict.Failed: true })
        {
            _pending.AddYaml(new string(' ', Math.Max(indent - _yamlIndent, 0)) + Decode(text));
        }

        return true;
    }

    private void ReadComment(ReadOnlySpan<byte> comment, int depth)
    {
        var text = comment.TrimStart((byte)' ');
        var subtest = "Subtest:"u8;
        if (text.StartsWith(subtest))
        {
            Commit();
            Open(depth).SubtestName = ReportText.Name(Decode(text[subtest.Length..]));
        }
        else if (_pending is { Verdict.Failed: true } && !text.StartsWith("Looks like you "u8))
        {
            _pending.AddComment(Decode(text));
        }
    }

    private void ReadStatement(ReadOnlySpan<byte> text, int depth)
    {
        var bailOut = "Bail out!"u8;
        if (depth == 0 && IsProveVerdict(text))
        {
            return;
        }

        if (StartsWithWord(text, "ok"u8))
        {
            ReadPoint(new TapPoint(isOk: true, Decode(text["ok"u8.Length..]), Line), depth);
        }
        else if (StartsWithWord(text, "not ok"u8))
        {
            ReadPoint(new TapPoint(isOk: false, Decode(text["not ok"u8.Length..]), Line), depth);
        }
        else if (text.StartsWith("1.."u8))
        {
            ReadPlan(text["1.."u8.Length..], depth);
        }
        else if (text.SequenceEqual("}"u8))
        {
            CloseBlock(depth);
        }
        else if (text.Length >= bailOut.Length && Ascii.EqualsIgnoreCase(text[..bailOut.Length], bailOut))
        {
            _bailedOut = true;
            Log.Break(Line, Decode(text));
            Log.Stop(Line, Decode(text));
        }
        else
        {
            _sawScriptName |= text.EndsWith(".."u8) && text.TrimEnd((byte)'.').EndsWith((byte)' ');
        }
    }

    /// <summary><c>prove -v</c> follows the output of each script that passed with a bare <c>ok</c>.</summary>
    private bool IsProveVerdict(ReadOnlySpan<byte> text) =>
        _levels[0].Planned == _levels[0].Count && _sawScriptName && text.SequenceEqual("ok"u8);

    private void ReadPoint(TapPoint point, int depth)
    {
        Commit();
        point.Rows = CloseBelow(depth);
        var level = Open(depth);
        level.Count++;
        if (point.Description.Length == 0)
        {
            point.Description = level.SubtestName.Length > 0 ? level.SubtestName : $"test {level.Count}";
        }

        level.SubtestName = "";
        _pending = point;
    }

    private void ReadPlan(ReadOnlySpan<byte> text, int depth)
    {
        var isCount = Utf8Parser.TryParse(text, out uint count, out var length);
        if (isCount && text[length..].TrimStart(" \t"u8) is [] or [(byte)'#', ..])
        {
            Commit();

            // Several outputs written end to end bring a plan each.
            var level = Open(depth);
            level.Planned = (level.Planned ?? 0) + count;
            level.PlanLine = Line;
        }
    }

    private void CloseBlock(int depth)
    {
        var closesPending = _pending is { OpensBlock: true } && depth == _levels.Count - 1;
        if (closesPending || _levels.ElementAtOrDefault(depth)?.Opening is not null)
        {
            Commit();
            CloseBelow(depth);
        }
    }

    private Level Open(int depth)
    {
        if (depth >= ReportLimits.Depth)
        {
            throw new LogRefusedException($"The TAP nests more than {ReportLimits.Depth} levels at line {Line}.");
        }

        while (_levels.Count <= depth)
        {
            _levels.Add(new Level());
        }

        return _levels[depth];
    }

    /// <summary>Ends the streams inside the one at this depth, and returns the rows that await a parent.</summary>
    private List<ReportCase> CloseBelow(int depth)
    {
        List<ReportCase> rows = [];
        while (_levels.Count > depth + 1)
        {
            CommitOpening(rows);
            var level = _levels[^1];
            level.Rows.AddRange(rows.Select(row => row with { Name = TestNames.Nest(level.SubtestName, row.Name) }));
            rows = level.Rows;
            CheckPlan(level);
            _levels.RemoveAt(_levels.Count - 1);
        }

        if (_levels.Count == depth + 1)
        {
            CommitOpening(rows);
        }

        return rows;
    }

    private void CheckPlan(Level level)
    {
        if (level.Planned is { } planned && planned != level.Count && !_bailedOut)
        {
            Log.Break(level.PlanLine, $"The plan is for {planned} tests, but the output has {level.Count}.");
        }
    }

    private void Commit()
    {
        if (_pending is { OpensBlock: true })
        {
            _levels[^1].Opening = _pending;
        }
        else if (_pending is not null)
        {
            Record(_pending);
        }

        _pending = null;
    }

    /// <summary>If the innermost level has a test line that opened a block, that line takes the rows.</summary>
    private void CommitOpening(List<ReportCase> rows)
    {
        if (_levels[^1].Opening is { } opening)
        {
            _levels[^1].Opening = null;
            opening.Rows.AddRange(rows);
            rows.Clear();
            Record(opening);
        }
    }

    /// <summary>A line that sums up subtests is no test itself, but lends them its name.</summary>
    private void Record(TapPoint point)
    {
        var test = point.ToCase();
        if (point.Rows.Count == 0)
        {
            Add(test);
            return;
        }

        if (test.Verdict.Failed && !point.Rows.Exists(row => row.Verdict.Failed))
        {
            Log.Break(test.Line, test.Name, test.Message);
        }

        var name = Log.KeepName(test.Name);
        foreach (var row in point.Rows)
        {
            var isForgiven = row.Verdict.Failed && test.Verdict.Outcome == Outcome.Skipped;
            Add(row with { Name = TestNames.Nest(name, row.Name), Verdict = isForgiven ? test.Verdict : row.Verdict });
        }
    }

    private void Add(in ReportCase test)
    {
        if (_levels.Count == 1)
        {
            Log.AddCase(test);
        }
        else
        {
            _levels[^1].Rows.Add(test with { Name = Log.KeepName(test.Name) });
        }
    }

    /// <summary>The main stream of tests, or a subtest's.</summary>
    private sealed class Level
    {
        /// <summary>Finished tests that wait for the line that sums them up.</summary>
        public List<ReportCase> Rows { get; } = [];

        public long Count { get; set; }

        public long? Planned { get; set; }

        public long PlanLine { get; set; }

        /// <summary>The name that a comment gave to the subtest that is running.</summary>
        public string SubtestName { get; set; } = "";

        /// <summary>A test line that waits for its closing brace.</summary>
        public TapPoint? Opening { get; set; }
    }
}
