namespace Logherd.Commands.Terminal;

/// <summary>A command that does something itself, where a plain <see cref="Command"/> only holds others.</summary>
internal class ToolCommand(string name, string description, string example) : Command(name, description)
{
    /// <summary>What follows the command's name in the example that ends its help.</summary>
    public string Example => example;

    public void Add(params IEnumerable<Symbol> inputs)
    {
        inputs.OfType<Argument>().ToList().ForEach(Arguments.Add);
        inputs.OfType<Option>().ToList().ForEach(Options.Add);
    }
}
