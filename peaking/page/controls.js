"use strict";
// Controls made from the program's own list of settings. Each returns how to show a value.

function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

function setPressed(button, pressed) {
  if (button.getAttribute("aria-pressed") !== String(pressed)) {
    button.setAttribute("aria-pressed", pressed);
  }
}

// Reports lag behind the finger, so they leave a slider alone for a moment after it moved.
function followSlider(slider, onInput) {
  let movedAt = -Infinity;
  slider.oninput = () => {
    movedAt = performance.now();
    onInput(slider.valueAsNumber);
  };
  return (value) => {
    if (performance.now() - movedAt > 600) slider.value = value;
  };
}

function addRow(parent, option, ...children) {
  const name = make("span", { className: "name" }, option.label);
  const tag = children[0].tagName === "DIV" ? "div" : "label";
  parent.append(make(tag, { className: "row", title: option.help }, name, ...children));
}

function addSwitch(parent, name, option, set) {
  const button = make("button", { id: `set-${name}`, title: option.help }, option.label);
  button.onclick = () => set(button.getAttribute("aria-pressed") !== "true");
  parent.append(button);
  return (value) => setPressed(button, value);
}

function addSlider(parent, name, option, set) {
  const [min, max] = option.limits;
  const step = option.kind === "int" ? 1 : 0.05;
  const slider = make("input", { id: `set-${name}`, type: "range", min, max, step });
  const figure = make("output");
  addRow(parent, option, slider, figure);
  const follow = followSlider(slider, set);
  return (value) => {
    follow(value);
    setText(figure, String(value));
  };
}

function addMenu(parent, name, option, set) {
  const choices = option.choices.map((choice) => make("option", {}, choice));
  const menu = make("select", { id: `set-${name}` }, ...choices);
  menu.onchange = () => set(menu.value);
  addRow(parent, option, menu);
  let shown;
  return (value) => {
    if (value !== shown) menu.value = shown = value;
  };
}

function addButtons(parent, name, option, set, colours) {
  const buttons = option.choices.map((choice) => {
    const button = make("button", { id: `set-${name}-${choice}`, onclick: () => set(choice) });
    if (colours?.[choice]) {
      Object.assign(button, { className: "swatch", title: choice });
      button.style.background = colours[choice];
    } else {
      button.append(choice[0].toUpperCase() + choice.slice(1));
    }
    return button;
  });
  const group = make("div", { className: colours ? "swatches" : "choices" }, ...buttons);
  if (colours) parent.append(group);
  else addRow(parent, option, group);
  return (value) => buttons.forEach((button, at) => setPressed(button, option.choices[at] === value));
}

function buildControls(setup, change) {
  const showers = [];
  for (const parent of document.querySelectorAll("[data-settings]")) {
    parent.replaceChildren();
    for (const name of parent.dataset.settings.split(" ")) {
      const option = setup.options[name];
      const colours = name === "color" ? setup.colours : null;
      let add = addMenu;
      if (option.kind === "bool") add = addSwitch;
      else if (option.limits) add = addSlider;
      else if (colours || name === "magnifier") add = addButtons;
      const show = add(parent, name, option, (value) => change(name, value), colours);
      showers.push((settings) => show(settings[name]));
    }
  }
  return (settings) => showers.forEach((show) => show(settings));
}
