namespace Logherd.Http;

internal static class FullDisk
{
    public const string Advice = "The server cannot write to its disk, which may be full. Try again later.";

    /// <summary>No space left, and over quota: on Linux, on macOS and on Windows.</summary>
    private static readonly int[] Codes =
        [28, OperatingSystem.IsLinux() ? 122 : 69, unchecked((int)0x80070070), unchecked((int)0x80070027)];

    public static bool Caused(Exception fault) => fault is IOException && Codes.Contains(fault.HResult);
}
