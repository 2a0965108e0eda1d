using Logherd.Formats.Input;
using Logherd.Formats.Json;

namespace Logherd.Formats.Reports.Ctrf;

/// <summary>Reads the Common Test Report Format, one test at a time.</summary>
internal sealed class CtrfReader
{
    private const int KeysToName = 4;

    private readonly List<string> _keys = [];
    private readonly ParsedLog _log = new(LogFormats.Ctrf);
    private readonly JsonCursor _json;
    private bool _foundTests;
    private bool _foundRun;

    private CtrfReader(JsonCursor json) => _json = json;

    /// <summary>Reads a JSON document, and refuses it if it turns out to be of another kind.</summary>
    public static ParsedLog Read(LogInput content, ContentStart start)
    {
        content.Skip(start.Offset);
        using var json = new JsonCursor(content, start.Line);
        return new CtrfReader(json).ReadDocuments();
    }

    private ParsedLog ReadDocuments()
    {
        if (_json.PeekPast(ReportText.Padding) == '[')
        {
            _json.Skip();
        }

        while (_json.PeekPast(ReportText.Padding) == '{')
        {
            ReadRoot();
        }

        if (!_foundTests || !_foundRun)
        {
            throw LogRefusedException.UnknownFormat(
                "The file is JSON, but not a test report: it lacks CTRF's tool and tests."
                + JsonLines.DescribeKeys(_keys));
        }

        if (_json.Peek() >= 0)
        {
            _log.Warn($"The text after the end of the report, from line {_json.Line}, was passed over.");
        }

        return _log;
    }

    private void ReadRoot()
    {
        foreach (var name in _json.Members())
        {
            if (_keys.Count < KeysToName)
            {
                _keys.Add(KeptText.Clean(name));
            }

            if (name == "results")
            {
                ReadResults();
            }
        }
    }

    private void ReadResults()
    {
        foreach (var name in _json.Members())
        {
            _foundRun |= name is "tool" or "summary";
            if (name == "tests" && _json.Peek() == '[')
            {
                _foundTests = true;
                ReadTests();
            }
        }
    }

    private void ReadTests()
    {
        foreach (var line in _json.Items())
        {
            if (_json.Peek() == '{')
            {
                _log.AddCase(CtrfTest.Read(_json, _log));
            }
            else
            {
                _log.Warn($"Line {line}: an item of results.tests is not an object, and was passed over.");
            }
        }
    }
}
