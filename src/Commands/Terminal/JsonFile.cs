using Logherd.Access;

namespace Logherd.Cli;

/// <summary>A JSON file that the user named, read just as the server reads a request.</summary>
internal static class JsonFile
{
    public static T Read<T>(Surroundings surroundings, string file, Func<JsonInput, T> read)
    {
        var path = Path.Combine(surroundings.Folder, file);
        try
        {
            return read(JsonInput.Parse(File.ReadAllBytes(path), "The file"));
        }
        catch (Exception fault) when (fault is RefusalException or IOException or UnauthorizedAccessException)
        {
            throw new UsageException($"{FoundFiles.NameOf(file)}: {FileProblems.Describe(fault, path)}");
        }
    }
}
