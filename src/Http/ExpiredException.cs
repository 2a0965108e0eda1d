namespace Logherd.Http;

/// <summary>
/// Retention has removed what was asked for. A request is answered with 410, and to other readers it is a missing file.
/// </summary>
internal sealed class ExpiredException(string what)
    : FileNotFoundException($"{what} expired under the project's retention policy.");
