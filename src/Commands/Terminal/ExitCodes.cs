namespace Logherd.Commands.Terminal;

internal static class ExitCodes
{
    public const int Success = 0;

    /// <summary>The command could not do all that it was asked.</summary>
    public const int Failed = 1;

    /// <summary>The arguments or settings are wrong.</summary>
    public const int Usage = 2;

    /// <summary>The server could not be reached, or failed.</summary>
    public const int Unavailable = 3;

    /// <summary>The server refused the request.</summary>
    public const int Refused = 4;
}
