using Logherd.Commands.Upload;

namespace Logherd.Commands.Terminal;

/// <summary>A JSON file that the user named, read just as the server reads a request.</summary>
internal static class JsonFile
{
    public static T Read<T>(CommandEnvironment environment, string file, Func<JsonInput, T> read)
    {
        var path = Path.Combine(environment.Folder, file);
        try
        {
            return read(JsonInput.Parse(File.ReadAllBytes(path), "The file"));
        }
        catch (Exception fault) when (fault is ProblemException or IOException or UnauthorizedAccessException)
        {
            throw new UsageException($"{FoundFiles.NameOf(file)}: {FileProblems.Describe(fault, path)}");
        }
    }
}
