// Photos, shrunk on the device, and the signature pad.

const LONGEST_SIDE = 1600;
const QUALITY = 0.8;

const bytesOf = (canvas, type) => new Promise((resolve, reject) => {
  canvas.toBlob((blob) => (blob ? resolve(blob.arrayBuffer()) : reject(new Error("No picture"))), type, QUALITY);
});

function clear(canvas) {
  const pen = canvas.getContext("2d");
  pen.fillStyle = "#fff";
  pen.fillRect(0, 0, canvas.width, canvas.height);
  return pen;
}

/** An upright JPEG, without the camera's metadata. Rejects if the file is no picture that the browser can show. */
export async function shrink(file) {
  const image = await createImageBitmap(file);
  const scale = Math.min(1, LONGEST_SIDE / Math.max(image.width, image.height));
  const [width, height] = [image.width, image.height].map((side) => Math.max(1, Math.round(side * scale)));
  const canvas = Object.assign(document.createElement("canvas"), { width, height });
  const pen = clear(canvas);
  pen.imageSmoothingQuality = "high";
  pen.drawImage(image, 0, 0, width, height);
  image.close();
  return bytesOf(canvas, "image/jpeg");
}

export function showPicture(image, bytes, type) {
  image.src = URL.createObjectURL(new Blob([bytes], { type }));
  image.onload = image.onerror = () => URL.revokeObjectURL(image.src);
}

/** Lets a finger draw on the canvas. `drawn()` gives a PNG, or null while the pad is blank. */
export function signaturePad(canvas) {
  const pen = Object.assign(clear(canvas), { strokeStyle: "#172130", lineWidth: 4, lineCap: "round" });
  let last = null;
  let blank = true;
  const lineTo = (event) => {
    const box = canvas.getBoundingClientRect();
    const next = [(event.clientX - box.x) * canvas.width / box.width, (event.clientY - box.y) * canvas.height / box.height];
    pen.beginPath();
    pen.moveTo(...(last ?? next));
    pen.lineTo(...next);
    pen.stroke();
    [last, blank] = [next, false];
  };
  canvas.onpointerdown = (event) => {
    if (!event.isPrimary) return;
    canvas.setPointerCapture(event.pointerId);
    lineTo(event);
  };
  canvas.onpointermove = (event) => { if (last && event.isPrimary) lineTo(event); };
  canvas.onlostpointercapture = () => { last = null; };
  return {
    drawn: () => (blank ? null : bytesOf(canvas, "image/png")),
    clear() {
      clear(canvas);
      blank = true;
    },
  };
}
