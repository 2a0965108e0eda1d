using Logherd.Access;
using Logherd.Formats;
using Logherd.Ingest;

namespace Logherd.Cli;

/// <summary>A file of a project's rules, read just as the server reads them.</summary>
internal static class RulesFile
{
    public static LogRuleSet Read(string path)
    {
        try
        {
            return RulesInput.Read(JsonInput.Parse(File.ReadAllBytes(path), "The file"));
        }
        catch (Exception fault) when (fault is FileNotFoundException or DirectoryNotFoundException || path == "")
        {
            throw new UsageException($"{path}: There is no such file.");
        }
        catch (Exception fault) when (fault is RefusalException or IOException or UnauthorizedAccessException)
        {
            throw new UsageException($"{path}: {fault.Message}");
        }
    }
}
