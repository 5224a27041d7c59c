"use strict";
const stops = JSON.parse(document.getElementById("stops").textContent);
const slider = document.getElementById("time");
const button = document.getElementById("play");
const images = document.querySelectorAll(".map img");
let timer = null;

function show() {
  const stop = stops[slider.valueAsNumber];
  images.forEach((image, i) => (image.src = stop.images[i]));
  document.getElementById("clock").textContent = stop.time;
  document.getElementById("people").textContent = stop.people;
  slider.setAttribute("aria-valuetext", `${stop.time}, ${stop.people}`);
}

function pause() {
  clearInterval(timer);
  timer = null;
  button.textContent = "Play";
}

function advance() {
  slider.stepUp();
  show();
  if (slider.value === slider.max) pause();
}

button.addEventListener("click", () => {
  if (timer !== null) return pause();
  if (slider.value === slider.max) slider.value = 0;
  button.textContent = "Pause";
  timer = setInterval(advance, 100);
});
slider.addEventListener("input", () => {
  pause();
  show();
});
button.hidden = slider.hidden = false;
show();
