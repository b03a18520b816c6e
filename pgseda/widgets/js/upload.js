// Jupyter's server closes the connection when a message is larger than 10 MiB. So take a file that
// is too large out of the upload button's model before it is sent, and tell Python its name instead.

async function render({ model }) {
  const chooser = await model.widget_manager.get_model(model.get("chooser"));
  const check = () => {
    const old = chooser.has("metadata"); // ipywidgets 7 keeps the files in two lists
    const [file] = chooser.get(old ? "metadata" : "value");
    if (!(file?.size > model.get("limit"))) return;
    chooser.set(old ? { metadata: [], data: [] } : { value: [] });
    chooser.save_changes();
    model.send({ name: file.name, size: file.size });
  };
  chooser.on("change", check);
  return () => chooser.off("change", check);
}

export default { render };
