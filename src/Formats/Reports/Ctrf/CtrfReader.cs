using System.Text.Json;
using Logherd.Formats.Input;

namespace Logherd.Formats.Reports.Ctrf;

/// <summary>Reads the Common Test Report Format, one test at a time.</summary>
internal sealed class CtrfReader
{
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
        long? textLine;
        while (_json.NextRoot(out textLine))
        {
            ReadRoot();
        }

        if (!_foundTests || !_foundRun)
        {
            throw new LogRefusedException("The file is JSON, but not a test report: it lacks CTRF's tool and tests.")
            {
                IsOtherKindOfFile = true,
            };
        }

        if (textLine is not null)
        {
            _log.Warn($"The text after the end of the report, from line {textLine}, was passed over.");
        }

        return _log;
    }

    private void ReadRoot()
    {
        foreach (var _ in _json.Properties().Where(name => name == "results"))
        {
            foreach (var name in _json.Properties())
            {
                _foundRun |= name is "tool" or "summary";
                if (name == "tests" && _json.Token == JsonTokenType.StartArray)
                {
                    _foundTests = true;
                    ReadTests();
                }
            }
        }
    }

    private void ReadTests()
    {
        foreach (var token in _json.Items())
        {
            if (token == JsonTokenType.StartObject)
            {
                _log.AddCase(CtrfTest.Read(_json, _log));
            }
            else
            {
                _log.Warn($"Line {_json.Line}: an item of results.tests is not an object, and was passed over.");
            }
        }
    }
}
