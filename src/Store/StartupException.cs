namespace Logherd.Store;

/// <summary>The service cannot start. The message is for the operator and says what to change.</summary>
internal sealed class StartupException(string message) : Exception(message);
