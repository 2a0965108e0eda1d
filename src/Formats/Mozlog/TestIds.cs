using System.Buffers;
using System.Text;
using Logherd.Formats.Json;

namespace Logherd.Formats.Mozlog;

/// <summary>What makes two records speak of the same test.</summary>
internal readonly record struct TestId(string Name, string? Subsuite)
{
    /// <summary>The id as one string, which a dictionary hashes much faster. No kept name has a NUL.</summary>
    public string Key => Subsuite is null ? Name : $"{Subsuite}\0{Name}";
}

/// <summary>Reads test ids. A name that comes again, as each does when its test ends, is kept only once.</summary>
internal sealed class TestIds(ParsedLog log)
{
    private const int MaxSharedLength = 512;

    private readonly HashSet<string> _known = new(StringComparer.Ordinal);
    private readonly char[] _chars = new char[MaxSharedLength];

    /// <summary>Null when the record names no test.</summary>
    public TestId? Read(JsonFields record)
    {
        var test = record["test"u8];
        if (ReadName(test) is not { } name)
        {
            return null;
        }

        // Mochitest adds "(finished)" to what comes in after a test's end, and the errorsummary takes it off again.
        if (test.IsString && name.Contains("(finished)", StringComparison.Ordinal))
        {
            name = Share(name.Split(' ')[0]);
        }

        var subsuite = ReadName(record["subsuite"u8]);
        return new TestId(name, subsuite is "" ? null : subsuite);
    }

    private string? ReadName(JsonValue value)
    {
        var isPlain = value.IsString && !value.Content.Contains((byte)'\\');
        if (!isPlain || Ascii.ToUtf16(value.Content, _chars, out var length) != OperationStatus.Done)
        {
            return value.JoinedText(" ", log) is { } text ? Share(log.KeepName(text)) : null;
        }

        var chars = _chars.AsSpan(0, length);
        if (!_known.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(chars, out var name))
        {
            name = new string(chars);
            _known.Add(name);
        }

        return name;
    }

    private string Share(string name)
    {
        if (_known.TryGetValue(name, out var known))
        {
            return known;
        }

        _known.Add(name);
        return name;
    }
}
