using System.IO.Compression;
using System.Text.Json;

namespace Logherd.Verdicts.Bench;

/// <summary>How one test ended in one job. One that neither passed nor failed was skipped.</summary>
/// <param name="Passed">Some try of it passed.</param>
/// <param name="Messages">Those of its failed tries.</param>
internal sealed record RecordedTest(bool Passed, string[] Messages)
{
    public bool Ran => Passed || Messages.Length > 0;
}

/// <summary>One line of a history: a run of one job on the default branch.</summary>
internal sealed record RecordedJob(
    string Revision, string Name, string Platform, Dictionary<string, RecordedTest> Tests)
{
    public static List<RecordedJob> ReadAll(string path)
    {
        using var reader = new StreamReader(new GZipStream(File.OpenRead(path), CompressionMode.Decompress));
        var jobs = new List<RecordedJob>();
        while (reader.ReadLine() is { } line)
        {
            using var document = JsonDocument.Parse(line);
            jobs.Add(Read(document.RootElement));
        }

        return jobs;
    }

    private static RecordedJob Read(JsonElement job)
    {
        var tests = job.GetProperty("tests").EnumerateArray()
            .GroupBy(test => test[0].GetString()!)
            .ToDictionary(tries => tries.Key, ReadTest);
        return new RecordedJob(Text("revision"), Text("job"), Text("platform"), tests);

        string Text(string name) => job.GetProperty(name).GetString()!;
    }

    /// <summary>A try is [name, status, seconds, message]. In a message, a blank line begins the stack.</summary>
    private static RecordedTest ReadTest(IEnumerable<JsonElement> tries)
    {
        var messages = tries
            .Where(each => each[1].ValueEquals("fail"))
            .Select(each => (each[3].GetString() ?? "").Split("\n\n")[0]);
        return new RecordedTest(tries.Any(each => each[1].ValueEquals("pass")), [.. messages]);
    }
}
