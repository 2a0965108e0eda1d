namespace Logherd.Commands.Terminal;

internal static class FileProblems
{
    /// <summary>Why a file that the user named could not be read.</summary>
    public static string Describe(Exception fault, string path) => fault switch
    {
        _ when fault is FileNotFoundException or DirectoryNotFoundException || path == "" => "There is no such file.",
        _ when Directory.Exists(path) => "This is a folder. Name the files in it.",
        _ => fault.Message,
    };
}
